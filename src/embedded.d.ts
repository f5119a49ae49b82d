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

declare module "*?evaluated" {
  const value: unknown;
  export default value;
}

interface ImportMeta {
  /** The modules that match a relative pattern, by their paths. The build imports them all. */
  glob(pattern: string, options: { eager: true }): Record<string, object>;
}
