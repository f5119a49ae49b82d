// The text of a worker, in a file of its own so that a page loads it only for long work.
export { default as source } from "./worker.js?bundled";
