// The types of wgsl-preprocessor, which ships without any.
declare module "wgsl-preprocessor/wgsl-preprocessor.js" {
  export function wgsl(strings: readonly string[], ...values: unknown[]): string;
}
