// The code of a worker thread. It is bundled into text, which spawn.ts starts.
import { parentPort } from "node:worker_threads";
import { serveAll } from "../../backends/worker.js";

parentPort?.on(
  "message",
  serveAll((reply) => parentPort?.postMessage(reply)),
);
