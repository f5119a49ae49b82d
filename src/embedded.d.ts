// Imports that the build turns into text.

declare module "*.wgsl" {
  const source: string;
  export default source;
}

declare module "*.ant" {
  const source: string;
  export default source;
}

declare module "*?bundled" {
  const source: string;
  export default source;
}
