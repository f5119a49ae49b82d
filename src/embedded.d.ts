// Imports that scripts/embed.js turns into text.

declare module "*.wgsl" {
  const source: string;
  export default source;
}

declare module "*?bundled" {
  const source: string;
  export default source;
}
