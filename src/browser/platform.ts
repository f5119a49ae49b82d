// What a browser gives the studies: workers and WebGPU.
import type { SpawnWorker } from "../backends/threads/protocol.js";
import type { Platform } from "../execution/platform.js";

let workerAddress: Promise<string> | undefined;

/** Workers share no memory, so a page needs no cross-origin isolation. Their code is fetched on demand. */
const spawn: SpawnWorker = ({ onReply, onCrash }) => {
  workerAddress ??= import("./worker-source.js").then(({ source }) =>
    URL.createObjectURL(new Blob([source], { type: "text/javascript" })),
  );
  let worker: Worker | undefined;
  let isEnded = false;
  workerAddress
    .then((address) => {
      if (isEnded) return;
      worker = new Worker(address);
      worker.onmessage = ({ data }) => onReply(data);
      worker.onerror = (event) => {
        event.preventDefault();
        onCrash(new Error(event.message || "it could not start"));
      };
    })
    .catch(onCrash);
  return {
    // Nothing is posted before the worker has said that it is ready.
    post: (request) => worker?.postMessage(request),
    terminate() {
      isEnded = true;
      worker?.terminate();
    },
  };
};

export const browserPlatform: Platform = {
  threads: globalThis.navigator?.hardwareConcurrency ?? 1,
  spawn: typeof Worker === "function" ? spawn : undefined,
  openGpu: async () => globalThis.navigator?.gpu,
  adapterAdvice: "Use a browser with WebGPU, on a page served over HTTPS or from localhost.",
};
