// Runs replicates on the calling thread, with pauses that keep it responsive.
import type { Batch, Job } from "../contract.js";
import { DeviceError } from "../../model/failures.js";
import type { Summary } from "../summary.js";
import { Recent } from "./protocol.js";

/** The thread has gone, through no fault that the range is known to have. */
export class LostThreadError extends DeviceError {}

/** A thread that runs one range of replicates at a time. */
export interface Thread {
  run(range: Batch, signal: AbortSignal): Promise<Summary>;
}

/** Runs and records the replicates of one job, a range at a time. Pausing changes no number. */
export interface RangeDriver {
  /** Takes up a range of replicates, and drops any that was under way. */
  begin(first: number, count: number): void;
  /** Works until the range is done, or until `performance.now()` has passed the deadline. */
  work(deadline: number): Summary | undefined;
}

export type DriverOf = (job: Job) => RangeDriver;

const MILLISECONDS_BETWEEN_PAUSES = 20;

/** Lets timers, messages and signals through. Browsers slow down `setTimeout` in hidden tabs. */
export function pause(): Promise<unknown> {
  return new Promise((resolve) => {
    if (typeof setImmediate === "function") {
      setImmediate(resolve);
      return;
    }
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}

/** The thread that this code is on. */
export class LocalThread implements Thread {
  private readonly drivers = new Recent<Job, RangeDriver>();
  private sincePause = 0;

  /** `onPause` hears how many milliseconds of work have gone by since the last pause. */
  constructor(
    private readonly driverOf: DriverOf,
    private readonly onPause?: (milliseconds: number) => void,
  ) {}

  async run({ job, first, count }: Batch, signal: AbortSignal): Promise<Summary> {
    const driver = this.drivers.get(job, () => this.driverOf(job));
    driver.begin(first, count);
    for (;;) {
      signal.throwIfAborted();
      const start = performance.now();
      const summary = driver.work(start + MILLISECONDS_BETWEEN_PAUSES - this.sincePause);
      this.sincePause += performance.now() - start;
      if (this.sincePause >= MILLISECONDS_BETWEEN_PAUSES) {
        this.onPause?.(this.sincePause);
        this.sincePause = 0;
        await pause();
      }
      if (summary) return summary;
    }
  }
}
