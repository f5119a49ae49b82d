import type { Batch, Job } from "../methods/batch.js";
import type { Summary } from "../methods/summary.js";
import { RunError } from "../model/errors.js";
import type { Network } from "../model/network.js";
import type { Lane } from "./local-lane.js";
import {
  Recent,
  type Reply,
  type RunRequest,
  type SpawnWorker,
  unpackError,
  type WorkerHandle,
} from "./protocol.js";

/** A worker, as the backend sees it. */
export class WorkerLane implements Lane {
  /** False until the worker has started, and again once it has died. */
  isReady = false;
  private readonly handle: WorkerHandle;
  private readonly jobIds = new Recent<Job, number>();
  private readonly networkIds = new Recent<Network, number>();
  private lastId = 0;
  private waiting?: { resolve(summary: Summary): void; reject(error: unknown): void };

  constructor(
    spawn: SpawnWorker,
    private readonly onReady: () => void,
  ) {
    this.handle = spawn({
      onReply: (reply) => this.receive(reply),
      onCrash: (error) => this.end(`${error.message}. Try fewer --threads`),
    });
    this.handle.setBusy?.(false);
  }

  async run(range: Batch, signal: AbortSignal): Promise<Summary> {
    const cancel = (): void => this.handle.post({ type: "cancel" });
    signal.addEventListener("abort", cancel);
    this.handle.setBusy?.(true);
    try {
      return await new Promise((resolve, reject) => {
        this.waiting = { resolve, reject };
        this.handle.post(this.requestFor(range));
      });
    } finally {
      signal.removeEventListener("abort", cancel);
      this.handle.setBusy?.(false);
    }
  }

  close(): void {
    this.end("the backend was closed");
    this.handle.terminate();
  }

  private end(reason: string): void {
    this.isReady = false;
    this.waiting?.reject(new RunError(`A worker thread stopped: ${reason}.`));
  }

  private receive(reply: Reply): void {
    if (reply.type === "done") this.waiting?.resolve(reply.summary);
    else if (reply.type === "failed") this.waiting?.reject(unpackError(reply.error));
    else {
      this.isReady = true;
      this.onReady();
    }
  }

  private requestFor({ job, first, count }: Batch): RunRequest {
    const lastKnown = this.lastId;
    const jobId = this.jobIds.get(job, () => ++this.lastId);
    if (jobId <= lastKnown) return { type: "run", first, count, jobId };
    const { network, ...rest } = job;
    const networkId = this.networkIds.get(network, () => ++this.lastId);
    const sent = { rest, networkId, network: networkId > lastKnown ? network : undefined };
    return { type: "run", first, count, jobId, job: sent };
  }
}
