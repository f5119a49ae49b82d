// Every call shares one device and its compiled pipelines. An idle device lets the process end.
import type { FoundAdapter } from "../gpu/adapters.js";
import type { Backend } from "../methods/batch.js";
import { RunError } from "../model/errors.js";
import type { Platform } from "./platform.js";

export class SharedGpu {
  readonly description: string;
  readonly kind: FoundAdapter["kind"];
  private backend?: Promise<Backend>;
  private users = 0;
  private isRetired = false;

  constructor(
    private readonly found: FoundAdapter,
    private readonly onRetire: () => void,
  ) {
    this.description = found.description;
    this.kind = found.kind;
  }

  /** Whether it beats the CPU backend on a large run. */
  get isFast(): boolean {
    return this.kind !== "slow-software";
  }

  /** After a failed run the device may be lost, so later calls get a new one. */
  async use<Outcome>(work: (backend: Backend) => Promise<Outcome>): Promise<Outcome> {
    this.users++;
    let backend: Backend | undefined;
    try {
      backend = await (this.backend ??= this.open());
      return await work(backend);
    } catch (error) {
      if (!backend || error instanceof RunError) this.retire();
      throw error;
    } finally {
      if (--this.users === 0 && this.isRetired) backend?.close();
    }
  }

  private async open(): Promise<Backend> {
    const { createGpuBackend } = await import("../gpu/backend.js");
    return createGpuBackend(this.found);
  }

  private retire(): void {
    if (!this.isRetired) this.onRetire();
    this.isRetired = true;
  }
}

const searches = new WeakMap<Platform, Promise<SharedGpu | undefined>>();

async function search(platform: Platform): Promise<SharedGpu | undefined> {
  const gpu = await platform.openGpu();
  const found = gpu && (await (await import("../gpu/adapters.js")).findAdapter(gpu));
  return found && new SharedGpu(found, () => searches.delete(platform));
}

/** The platform's adapter, if it has one. No device is made until it is used. */
export function sharedGpu(platform: Platform): Promise<SharedGpu | undefined> {
  const searching = searches.get(platform) ?? search(platform);
  searches.set(platform, searching);
  return searching;
}
