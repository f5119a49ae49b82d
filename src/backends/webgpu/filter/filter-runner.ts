// Runs batches of particle filters: the particles advance to an output, and are then weighed and resampled.
import { beyondRange } from "../../../compiler/float32/refusals.js";
import type { FilterKernel } from "../../../methods/population/particle-filter/definition.js";
import type { Batch, BatchControl, BatchLimits, Job } from "../../contract.js";
import type { Summary } from "../../summary.js";
import type { Device, Dispatch } from "../device/device.js";
import { Pace } from "../device/pace.js";
import { batchLimits } from "../device/sizing.js";
import type { GpuProgram } from "../printer/gpu-program.js";
import { programOf } from "../printer/program.js";
import { DRIVER_BINDINGS, Lanes } from "../runtime/lanes.js";
import { Resampler, resamplerPipelines } from "./resampler.js";

/** The weights of one filter are summed in f32. */
const MOST_PARTICLES = 2 ** 16;

/** f32 must hold a datum to a hundredth of its noise. */
const LARGEST_SIGNAL_TO_NOISE = 2 ** 17;

function requireResolved({ noise, data, sds }: FilterKernel): void {
  const largest = data.reduce((most, seen) => Math.max(most, Math.abs(seen) || 0), 0);
  // Poisson's terms are as large as the count, and cancel.
  const sd = noise === "poisson" ? 1 : sds.reduce((least, each) => Math.min(least, each));
  if (largest > LARGEST_SIGNAL_TO_NOISE * sd)
    throw beyondRange("So little noise on so large a value");
}

/** Runs batches of particle filters, with a lane for each particle. Only the likelihoods come back. */
export class FilterRunner {
  readonly limits: BatchLimits;
  /** The job whose replicates are the particles. */
  private readonly lanesJob: Job;
  private readonly program: GpuProgram;
  private readonly pace: Pace;

  constructor(
    private readonly device: Device,
    job: Job,
    private readonly kernel: FilterKernel,
  ) {
    const { particles } = kernel;
    if (particles > MOST_PARTICLES) throw beyondRange(`A filter of ${particles} particles`);
    requireResolved(kernel);
    const replicatesPerSet = job.replicatesPerSet && job.replicatesPerSet * particles;
    this.lanesJob = { ...job, replicatesPerSet, record: "moments" };
    this.program = programOf(this.lanesJob, device.kind);
    this.pace = new Pace(this.program);
    const most = Math.max(1, Math.floor(batchLimits(this.program, device.kind).most / particles));
    this.limits = { granule: 1, least: most, most };
  }

  async run(batch: Batch, control: BatchControl): Promise<Summary> {
    const { device, program, pace, kernel } = this;
    const pipeline = await device.pipeline(program.shader.code, DRIVER_BINDINGS);
    const pipelines = await resamplerPipelines(device);
    const queue = { length: 0, bytes: 0 };
    const setting = { device, program, pipeline, pace, windowLength: 1, queue };
    const [first, count] = [batch.first * kernel.particles, batch.count * kernel.particles];
    return device.withBuffers(async (allocate) => {
      const lanes = new Lanes(setting, { job: this.lanesJob, first, count }, allocate);
      const resampler = new Resampler({ device, program, kernel, pipelines }, batch, allocate);
      let passes: Dispatch[] = [];
      for (let output = 0; output < batch.job.times.length; output++) {
        const failed = await lanes.fill({ start: output, end: output + 1 }, control, passes);
        if (failed) throw failed.error();
        passes = resampler.passesAfter(output, lanes);
      }
      const values = await resampler.finish(passes.slice(0, -1));
      return { tallies: lanes.tallies, moments: [], samples: [{ first: batch.first, values }] };
    });
  }
}
