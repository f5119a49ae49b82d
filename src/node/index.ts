// The library as Node gets it. Its own studies take the place of the browser's.
import { libraryOn } from "../studies/library.js";
import { nodePlatform } from "./platform.js";

export * from "../index.js";
export { loadModel } from "./files.js";

export const { simulate, estimate, probability, doctor } = libraryOn(nodePlatform);
