// The code of a worker thread. It is bundled into text, which spawn.ts starts.
import { parentPort } from "node:worker_threads";
import { serve } from "../../backends/javascript/threads/serve.js";

parentPort?.on(
  "message",
  serve((reply) => parentPort?.postMessage(reply)),
);
