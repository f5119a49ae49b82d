// The backend's end of the protocol, for one worker thread.
import type { Batch, Job } from "../contract.js";
import type { Summary } from "../summary.js";
import type { Network } from "../../model/network.js";
import { type Thread, LostThreadError } from "./local-thread.js";
import {
  Recent,
  type WorkerReply,
  type RunRequest,
  type SpawnWorker,
  unpackError,
  type WorkerHandle,
} from "./protocol.js";

interface ThreadListener {
  onReady(): void;
  /** The worker has died while it was running a range. */
  onLost(): void;
}

/** A worker, as the backend sees it. */
export class WorkerThread implements Thread {
  /** False until the worker has started, and again once it has died. */
  isReady = false;
  private readonly handle?: WorkerHandle;
  private isOver = false;
  private readonly jobIds = new Recent<Job, number>();
  private readonly networkIds = new Recent<Network, number>();
  private lastId = 0;
  private waiting?: { resolve(summary: Summary): void; reject(error: unknown): void };

  constructor(
    spawn: SpawnWorker,
    private readonly listener: ThreadListener,
  ) {
    try {
      this.handle = spawn({
        onReply: (reply) => this.receive(reply),
        onCrash: (error) => this.crash(error),
      });
      this.handle.setBusy?.(false);
    } catch {
      // A sandbox or a limit on threads may forbid workers; the calling thread then does the work.
      this.isOver = true;
    }
  }

  async run(range: Batch, signal: AbortSignal): Promise<Summary> {
    const handle = this.handle as WorkerHandle;
    const cancel = (): void => handle.post({ type: "cancel" });
    signal.addEventListener("abort", cancel);
    handle.setBusy?.(true);
    try {
      return await new Promise((resolve, reject) => {
        this.waiting = { resolve, reject };
        handle.post(this.requestFor(range));
      });
    } finally {
      this.waiting = undefined;
      signal.removeEventListener("abort", cancel);
      handle.setBusy?.(false);
    }
  }

  close(reason = "the backend was closed"): void {
    this.isOver = true;
    this.isReady = false;
    this.waiting?.reject(new LostThreadError(`A worker thread stopped: ${reason}.`));
    this.handle?.terminate();
  }

  private crash(error: Error): void {
    if (this.isOver) return;
    this.close(`${error.message}. Try fewer --threads`);
    if (this.waiting) this.listener.onLost();
  }

  private receive(reply: WorkerReply): void {
    if (this.isOver) return;
    if (reply.type === "done") this.waiting?.resolve(reply.summary);
    else if (reply.type === "failed") this.waiting?.reject(unpackError(reply.error));
    else {
      this.isReady = true;
      this.listener.onReady();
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
