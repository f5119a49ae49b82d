// Stands in for Dawn's package under Deno, whose own WebGPU is wgpu, as Firefox's is.
export function create() {
  return globalThis.navigator.gpu;
}
