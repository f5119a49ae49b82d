// Every call shares one device and its compiled pipelines. An idle device lets the process end.
import { cached } from "../../model/cache.js";
import type { FoundAdapter } from "./device/adapters.js";
import { DeviceError } from "../../model/failures.js";
import type { Backend, Host } from "../description.js";
import { recovering } from "./recovery.js";

type OpenGpu = Host["openGpu"];

async function findOn(openGpu: OpenGpu): Promise<FoundAdapter | undefined> {
  const gpu = await openGpu();
  return gpu && (await import("./device/adapters.js")).findAdapter(gpu);
}

class SharedGpu {
  readonly description: string;
  readonly kind: FoundAdapter["kind"];
  private backend?: Promise<Backend>;
  private users = 0;
  private isRetired = false;

  constructor(
    private readonly found: FoundAdapter,
    private readonly openGpu: OpenGpu,
  ) {
    this.description = found.description;
    this.kind = found.kind;
  }

  /** Whether it beats the CPU backend on a large run. */
  get isFast(): boolean {
    return this.kind !== "slow-software";
  }

  /** If the device cannot be got back, later calls look for an adapter again. */
  async use<Outcome>(work: (backend: Backend) => Promise<Outcome>): Promise<Outcome> {
    this.users++;
    let backend: Backend | undefined;
    try {
      backend = await (this.backend ??= this.open());
      return await work(backend);
    } catch (error) {
      if (!backend || error instanceof DeviceError) this.retire();
      throw error;
    } finally {
      if (--this.users === 0 && this.isRetired) backend?.close();
    }
  }

  private async open(): Promise<Backend> {
    const { createGpuBackend } = await import("./backend.js");
    return recovering(await createGpuBackend(this.found), async () => {
      const found = await findOn(this.openGpu);
      if (found) return createGpuBackend(found);
      throw new DeviceError("The WebGPU adapter has gone. Run it again, or use --backend cpu.");
    });
  }

  private retire(): void {
    if (!this.isRetired) searches.delete(this.openGpu);
    this.isRetired = true;
  }
}

const searches = new WeakMap<OpenGpu, Promise<SharedGpu | undefined>>();

/** The host's adapter, if it has one. No device is made until it is used. */
export function sharedGpu({ openGpu }: Host): Promise<SharedGpu | undefined> {
  return cached(searches, openGpu, () =>
    findOn(openGpu).then((found) => found && new SharedGpu(found, openGpu)),
  );
}
