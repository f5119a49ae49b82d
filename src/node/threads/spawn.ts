// Starts the worker threads of the CPU backend in Node.
import { Worker } from "node:worker_threads";
import type { SpawnWorker } from "../../backends/threads/protocol.js";
import source from "./worker.js?bundled";

/** Starts a worker of the CPU backend on a thread of this process. */
export const spawnThread: SpawnWorker = ({ onReply, onCrash }) => {
  // The parent's flags, such as --input-type=module, must not change how the text is read.
  const worker = new Worker(source, { eval: true, execArgv: [] });
  worker.on("message", onReply);
  worker.on("error", onCrash);
  worker.on("exit", (code) => onCrash(new Error(`it exited with code ${code}`)));
  return {
    post: (request) => worker.postMessage(request),
    setBusy: (isBusy) => (isBusy ? worker.ref() : worker.unref()),
    terminate: () => void worker.terminate(),
  };
};
