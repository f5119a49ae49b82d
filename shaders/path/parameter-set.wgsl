// What a path starts from. src/backends/webgpu/runtime/parameter-words.ts writes it.
struct ParameterSet {
  firstStop: u32,
  counts: Counts,
  variables: array<f32, ${variableCount}>,
  constants: array<u32, ${constantCount}>,
}
