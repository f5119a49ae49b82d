// Runs a solver of the master equation as one replicate of a batch, so that threads, sweeps and
// checkpoints work for it as they do for paths.
import type { Program } from "../../compiler/float64/program.js";
import { type Coordinates, coordinatesOf } from "../../master-equation/coordinates.js";
import type {
  ComputedDistribution,
  DistributionSolver,
  JumpProcess,
} from "../../master-equation/solver.js";
import { readsSpecies } from "../../model/analysis/dependencies.js";
import { RefusalError } from "../../model/errors.js";
import { short } from "../../model/failures.js";
import { assignedValue } from "../../model/network.js";
import { BurstLister } from "./burst-outcomes.js";
import type { Stepper, TimeWindow } from "./method.js";
import { Path, type Replicate } from "./path/path.js";

const coordinatesIn = ({ network }: Program): Coordinates => coordinatesOf(network);

function refuse(what: string): never {
  throw new RefusalError(`The master equation cannot honour ${what}. Draw paths instead.`);
}

/** All states must share their variables. */
function checkEvents({ network }: Program): void {
  for (const { name, assignments } of network.events) {
    const remembers = assignments.some(
      (each) => each.target.kind !== "species" && readsSpecies(assignedValue(each)),
    );
    if (remembers) refuse(`an event that sets a parameter from a count ("${name}")`);
  }
}

export class SolverStepper implements Stepper {
  /** It holds the parameters, and the counts of whichever state the solver is looking at. */
  readonly paths: [Path];
  readonly iterationEffort = 2 ** 6;
  distributions?: ComputedDistribution[];
  private readonly process: JumpProcess;
  private readonly eventsSetCounts: boolean;
  private replicateIndex = 0;
  /** The tally of rounded counts when the replicate began. */
  private rounded = 0;
  private started?: DistributionSolver;

  constructor(
    private readonly replicate: Replicate,
    private readonly solverFor: (
      process: JumpProcess,
      replicateIndex: number,
    ) => DistributionSolver,
  ) {
    const { job, clock, program } = replicate;
    checkEvents(program);
    const path = new Path(replicate, { exact: false });
    const coordinates = program.once(coordinatesIn);
    const needsAllRates = coordinates.reactions.length === path.rates.length;
    this.paths = [path];
    this.eventsSetCounts = job.network.events.some(({ assignments }) =>
      assignments.some(({ target }) => target.kind === "species"),
    );
    const lister = path.scheduler.drawer && new BurstLister(program, path.values);
    this.process = {
      coordinates,
      counts: path.values.subarray(0, job.network.species.length),
      rates: path.rates,
      get time() {
        return clock.time;
      },
      updateRates() {
        path.checkCounts();
        if (needsAllRates) path.updateRates();
        else path.updateSome(coordinates.reactions);
      },
      outcomesOf: lister && ((reaction, least) => lister.outcomesOf(reaction, clock.time, least)),
      observe: (time, out) => program.observables.all(path.values, time, out),
    };
  }

  /** A new solver numbers its states afresh, so that no sum's order depends on earlier replicates. */
  start(replicateIndex: number): void {
    this.replicateIndex = replicateIndex;
    this.rounded = this.replicate.tallies.rounded;
    this.started = undefined;
  }

  advance({ until }: TimeWindow): void {
    const { clock } = this.replicate;
    const span = clock.until(until);
    const { elapsed, steps } = this.solver.advance(span);
    clock.steps += steps;
    if (elapsed === span) clock.land(until);
    else if (elapsed > 0) clock.tick(elapsed);
    if (elapsed > 0 && clock.hasReached(this.paths[0].scheduler.nextStop)) this.crossStop();
  }

  observe(out: Float64Array): void {
    this.distributions = this.solver.observe(out);
  }

  /** It is made on first use, after the driver has carried out the events of time 0. */
  private get solver(): DistributionSolver {
    this.checkRounding();
    return (this.started ??= this.solverFor(this.process, this.replicateIndex));
  }

  /** Carries out what is due now in each state of the solver, so the driver finds nothing left to do. */
  private crossStop(): void {
    const [path] = this.paths;
    const before = path.save();
    const cross = (): void => {
      before.values.set(this.process.counts);
      path.restore(before, 0);
      path.interrupted = false;
      path.scheduler.settle(true);
      this.checkRounding();
    };
    this.solver.crossStop?.(cross, this.eventsSetCounts);
  }

  private checkRounding(): void {
    const { tallies, clock } = this.replicate;
    if (tallies.rounded === this.rounded) return;
    refuse(`an event that sets a count to a value that is not whole, at time ${short(clock.time)}`);
  }
}
