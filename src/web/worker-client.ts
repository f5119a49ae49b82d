// Sends requests to the worker, and replaces a worker that does not answer.
import type { WorkerUpdate, PageReply, PageRequest } from "./messages.js";
import type { AppSettings } from "./settings.js";

/** A worker that has not taken up a request by then is stuck in the last one, and is replaced. */
const PATIENCE_MILLISECONDS = 4000;

const NO_WORKER =
  "The simulator could not start. Serve this folder over HTTP, as `manyleap app` does, " +
  "to a current browser.";

/** The page's end of the worker. Only the updates of the latest request get through. */
export class WorkerClient {
  private worker: Worker | undefined;
  private hasAnswered = false;
  private request: PageRequest | undefined;
  private watchdog: number | undefined;

  constructor(
    private readonly listener: (update: WorkerUpdate, task?: PageRequest["task"]) => void,
  ) {}

  send(task: PageRequest["task"], settings: AppSettings): void {
    this.request = { id: (this.request?.id ?? 0) + 1, task, settings };
    if (this.hasAnswered) {
      this.watchdog ??= window.setTimeout(() => this.restart(), PATIENCE_MILLISECONDS);
    }
    if (this.worker) this.worker.postMessage(this.request);
    else this.restart();
  }

  private restart(): void {
    this.worker?.terminate();
    [this.hasAnswered, this.watchdog] = [false, undefined];
    try {
      this.worker = new Worker("worker.js");
    } catch {
      return this.fail();
    }
    this.worker.onmessage = ({ data }: MessageEvent<PageReply>) => this.receive(data);
    this.worker.onerror = () => this.fail();
    this.worker.postMessage(this.request);
  }

  private fail(): void {
    this.worker?.terminate();
    [this.worker, this.hasAnswered] = [undefined, false];
    this.listener({ type: "failed", fault: { message: NO_WORKER } });
  }

  private receive(reply: PageReply): void {
    if (reply.type === "begun") {
      clearTimeout(this.watchdog);
      [this.hasAnswered, this.watchdog] = [true, undefined];
    }
    if (reply.type === "devices") this.listener(reply);
    else if (reply.id === this.request?.id) this.listener(reply, this.request.task);
  }
}
