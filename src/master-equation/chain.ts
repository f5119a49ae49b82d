// The discrete chain I + Q / rate that uniformization steps through. Its loop over the states is
// generated, since a loop over a state's few transitions would double its cost.
import { instantiate, instantiateLoop } from "../compiler/float64/printer.js";
import { type SparseGenerator, UNEXPANDED } from "./generator.js";
import { grown } from "./state-set.js";

/** A state has three cells: its mass in two successive jumps, and the weighted sum of its masses. */
const [CELLS, SUM] = [3, 2];

/** This many transitions of a state are written out, and any others take a loop. */
const MOST_WRITTEN_TRANSITIONS = 12;

/** Code for one set of arrays is faster still, and repays compiling once they have served for so many states. */
const STATES_BEFORE_COMPILING = 4e6;

/** What a sweep reads and writes beside the arrays. */
interface SweepAccounts {
  rate: number;
  weight: number;
  cutoff: number;
  /** The cell that holds the present masses: 0 or 1. */
  from: number;
  /** The mass below the cutoff, the states that held it, and those that moved. */
  dropped: number;
  drops: number;
  live: number;
  /** The states that are not expanded, or too fast. They keep their mass. */
  deferred: number[];
}

type SweepArrays = { cells: Float64Array } & Pick<
  SparseGenerator,
  "exits" | "spans" | "targets" | "rates"
>;
type Sweep = (first: number, end: number, accounts: SweepAccounts, arrays: SweepArrays) => void;

const PARAMETERS = "first, end, accounts, arrays";

function sweepCode(width: number): string {
  const move = `cells[(${CELLS} * targets[at] + to) | 0] += share * rates[at]; at = (at + 1) | 0;`;
  return `
    const { rate, weight, cutoff, from, deferred } = accounts;
    const to = 1 - from, wait = 1 / rate;
    let dropped = 0, drops = 0, live = 0;
    for (let state = first; state < end; state++) {
      const own = (${CELLS} * state) | 0, mass = cells[(own + from) | 0];
      if (mass < cutoff) {
        if (mass === 0) continue;
        dropped += mass;
        drops++;
      } else {
        const exit = exits[state], share = mass * wait, stop = spans[(2 * state + 1) | 0];
        if (exit > rate) {
          deferred.push(state);
          continue;
        }
        live++;
        cells[(own + ${SUM}) | 0] += weight * mass;
        cells[(own + to) | 0] += share * (rate - exit);
        let at = spans[(2 * state) | 0];
        ${`if (at < stop) { ${move}\n`.repeat(width)}
        ${width === MOST_WRITTEN_TRANSITIONS ? `while (at < stop) { ${move} }` : ""}
        ${"}".repeat(width)}
      }
      cells[(own + from) | 0] = 0;
    }
    accounts.dropped += dropped;
    accounts.drops += drops;
    accounts.live += live;`;
}

/** By the transitions that are written out. */
const sharedSweeps: Sweep[] = [];
let compilations = 0;

function sharedSweep(width: number): Sweep {
  return (sharedSweeps[width] ??= instantiate(
    `return (${PARAMETERS}) => {
      const { cells, exits, spans, targets, rates } = arrays; ${sweepCode(width)}
    };`,
  ));
}

export class Chain implements SweepAccounts {
  rate = NaN;
  weight = NaN;
  cutoff = NaN;
  from = 0;
  dropped = 0;
  drops = 0;
  live = 0;
  readonly deferred: number[] = [];
  /** Of the last jump: the mass in states that are left faster than the chain jumps. */
  tooFast = 0;
  fastestExit = 0;
  private readonly width: number;
  private arrays: SweepArrays;
  private sweep: Sweep;
  /** The states that the present arrays have served for. */
  private served = 0;

  constructor(readonly generator: SparseGenerator) {
    const { exits, spans, targets, rates, workspace } = generator;
    const { coordinates, outcomesOf } = workspace.process;
    // A burst has a transition for each of its sizes.
    const most = outcomesOf ? Infinity : coordinates.reactions.length;
    this.width = Math.min(MOST_WRITTEN_TRANSITIONS, most);
    this.arrays = { cells: new Float64Array(CELLS * exits.length), exits, spans, targets, rates };
    this.sweep = sharedSweep(this.width);
  }

  begin(masses: Float64Array, rate: number): void {
    this.follow();
    const cells = this.arrays.cells.fill(0);
    for (let state = 0; state < masses.length; state++) cells[CELLS * state] = masses[state];
    this.rate = rate;
    this.from = this.drops = this.fastestExit = 0;
  }

  /** Adds `weight` times the distribution to the sum, and moves it on by one jump, but for the deferred states. */
  startJump(weight: number, cutoff: number): void {
    const { size } = this.generator;
    this.weight = weight;
    this.cutoff = cutoff;
    this.dropped = this.drops = this.live = this.tooFast = 0;
    if (this.served < STATES_BEFORE_COMPILING && (this.served += size) >= STATES_BEFORE_COMPILING) {
      // The engine would share the code of equal texts, and then take no array for a constant.
      const code = `// ${compilations++}\n${sweepCode(this.width)}`;
      this.sweep = instantiateLoop(PARAMETERS, code, this.arrays);
    }
    this.sweep(0, size, this, this.arrays);
  }

  /** Moves the deferred states until the counted work reaches `pause`, and says whether the jump is done. */
  finishJump(pause: number): boolean {
    const { generator, deferred } = this;
    while (deferred.length > 0) {
      if (generator.workspace.work >= pause) return false;
      const state = deferred.pop() as number;
      if (generator.exits[state] === UNEXPANDED) generator.expand(state);
      this.follow();
      if (generator.exits[state] <= this.rate) this.sweep(state, state + 1, this, this.arrays);
      else {
        this.fastestExit = Math.max(this.fastestExit, generator.exits[state]);
        this.tooFast += this.arrays.cells[CELLS * state + this.from];
        this.arrays.cells[CELLS * state + this.from] = 0;
      }
    }
    this.from = 1 - this.from;
    return true;
  }

  /** By state. */
  sum(): Float64Array {
    const { cells } = this.arrays;
    const sum = new Float64Array(this.generator.size);
    for (let state = 0; state < sum.length; state++) sum[state] = cells[CELLS * state + SUM];
    return sum;
  }

  /** Takes up the generator's arrays, if they have grown. */
  private follow(): void {
    const { exits, spans, targets, rates } = this.generator;
    if (exits === this.arrays.exits && rates === this.arrays.rates) return;
    const cells = grown(this.arrays.cells, CELLS * exits.length);
    this.arrays = { cells, exits, spans, targets, rates };
    this.sweep = sharedSweep(this.width);
    this.served = 0;
  }
}
