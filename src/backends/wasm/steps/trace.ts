// Lets an exact path run past its output times. The kernel notes the time and the observed counts at
// each step of a burst, and the host reads the outputs from these notes.
import { slotsRead } from "../../../model/analysis/dependencies.js";
import type { Integers, Reals } from "../assembler/vectors.js";
import { CELLS } from "../layout.js";
import type { LaneCell } from "../printer/cells.js";
import type { KernelCode } from "../printer/kernel-code.js";
import type { PathCode } from "../printer/path-code.js";
import type { ExactStep } from "./exact-burst.js";

/** With fewer outputs or more species, the notes would cost more than the stops that they save. */
const [LEAST_OUTPUTS, MOST_SPECIES] = [8, 32];

export class BurstTrace {
  private readonly elapsed: LaneCell<Reals>;
  private readonly counts: { species: number; cell: LaneCell<Integers> }[];

  private constructor(
    private readonly kernel: KernelCode,
    private readonly path: PathCode,
    { steps, observed }: { steps: number; observed: number[] },
  ) {
    const { cells } = kernel;
    [this.elapsed] = cells.array("real", steps);
    this.counts = observed.map((species) => ({ species, cell: cells.array("integer", steps)[0] }));
    const counts = this.counts.map(({ species, cell }) => ({ species, word: cell.word }));
    const entries = kernel.model.network.source.observables.map(
      ({ value }) => value.kind === "species" && counts[observed.indexOf(value.index)].word,
    );
    const isPlain = entries.every((word) => word !== false);
    kernel.trace = {
      steps,
      elapsed: this.elapsed.word,
      counts,
      entries: isPlain ? entries : undefined,
    };
  }

  /** Nothing where it would not pay. Smooth signals make a path stop at its outputs anyway. */
  static of(kernel: KernelCode, path: PathCode, steps: number): BurstTrace | undefined {
    const { network, timetable } = kernel.model;
    const values = network.source.observables.map(({ value }) => value);
    const observed = slotsRead(values, "species");
    const outputs = (timetable.stops[timetable.stops.length - 1].output ?? 0) + 1;
    const isSmooth = timetable.stops.some(({ fits }) => fits);
    if (isSmooth || outputs < LEAST_OUTPUTS || observed.length > MOST_SPECIES) return undefined;
    return new BurstTrace(kernel, path, { steps, observed });
  }

  begin(): void {
    this.kernel.cells.fixed("wide", CELLS.burstStart).store(this.kernel.timePassed());
  }

  /** After the wait, and before the firing. */
  note({ index, elapsed }: ExactStep): void {
    this.elapsed.at(index).store(elapsed());
    for (const { species, cell } of this.counts)
      cell.at(index).store(this.path.counts[species].load());
  }

  /** After the burst's time has passed. */
  end(): void {
    const { kernel } = this;
    kernel.halt(kernel.timePassed().isAbove(kernel.cells.fixed("wide", CELLS.output).load()));
  }
}
