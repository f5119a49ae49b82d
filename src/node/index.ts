// The library as Node gets it. Its own studies take the place of the browser's.
import { nodeLibrary } from "./library.js";

export * from "../index.js";
export { loadData, loadModel } from "./files/reading.js";
export type { LargeOptions } from "./execution-options.js";
export { merge } from "./library.js";

export const { simulate, estimate, probability, sensitivity, infer, sweep, paths, check, doctor } =
  nodeLibrary;
