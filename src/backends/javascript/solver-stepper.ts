// Runs a solver of the master equation as one replicate of a batch, so that threads, sweeps and
// checkpoints work for it as they do for paths.
import type {
  ComputedDistribution,
  DistributionSolver,
  JumpProcess,
} from "../../master-equation/solver.js";
import type { Stepper, TimeWindow } from "./method.js";
import { Path, type Replicate } from "./path/path.js";

export class SolverStepper implements Stepper {
  /** It holds the parameters, and the counts of whichever state the solver is looking at. */
  readonly paths: [Path];
  readonly iterationEffort = 2 ** 16;
  distributions?: ComputedDistribution[];
  private readonly process: JumpProcess;
  private solver!: DistributionSolver;

  constructor(
    private readonly replicate: Replicate,
    private readonly solverFor: (
      process: JumpProcess,
      replicateIndex: number,
    ) => DistributionSolver,
  ) {
    const { job, clock, program } = replicate;
    const path = new Path(replicate, { exact: false });
    this.paths = [path];
    this.process = {
      counts: path.values.subarray(0, job.network.species.length),
      rates: path.rates,
      get time() {
        return clock.time;
      },
      updateRates() {
        path.checkCounts();
        path.updateRates();
      },
      fire: (reaction, firings) => path.react(reaction, firings),
      observe: (time, out) => program.observables.all(path.values, time, out),
    };
  }

  /** A new solver numbers its states afresh, so that no sum's order depends on earlier replicates. */
  start(replicateIndex: number): void {
    this.solver = this.solverFor(this.process, replicateIndex);
  }

  advance({ until }: TimeWindow): void {
    const { clock } = this.replicate;
    const span = clock.until(until);
    const { elapsed, steps } = this.solver.advance(span);
    clock.steps += steps;
    if (elapsed === span) clock.land(until);
    else if (elapsed > 0) clock.tick(elapsed);
  }

  observe(out: Float64Array): void {
    this.distributions = this.solver.observe(out);
  }
}
