// The leaping levels of Lester and others (2015) in WebAssembly. Each path of a pair keeps to its own
// leaps, and the two are advanced to whichever leap ends first.
import type { Mask, Reals } from "../../../backends/wasm/assembler/vectors.js";
import type { WasmMethod, WasmRecipe } from "../../../backends/wasm/method.js";
import type { LaneCell } from "../../../backends/wasm/printer/cells.js";
import type { KernelCode } from "../../../backends/wasm/printer/kernel-code.js";
import type { PathCode } from "../../../backends/wasm/printer/path-code.js";
import { drawFirings, guardLeap, leapTogether } from "../../../backends/wasm/steps/leaps.js";
import { speciesLength } from "../../../backends/wasm/steps/tau-selection.js";

/** The leaps of one path, each with the rates that it has frozen. */
export class FrozenLeaps {
  private readonly frozen: LaneCell<Reals>[];
  /** What is left of the leap, in f64. It is 0 between two leaps. */
  readonly left: LaneCell<Reals>;
  /** Whether the leap ends at the lane's limit. */
  readonly isLast: LaneCell<Mask>;
  private readonly control?: () => Reals;

  /** With a `control`, Cao's rule for species chooses each leap. */
  constructor(
    private readonly kernel: KernelCode,
    private readonly path: PathCode,
    control?: number,
  ) {
    this.frozen = path.propensities.map(() => kernel.cells.kept("real"));
    this.left = kernel.cells.kept("wide");
    this.isLast = kernel.cells.kept("mask");
    if (control !== undefined) this.control = kernel.setting(control);
  }

  rates(): Reals[] {
    return this.frozen.map((cell) => cell.load());
  }

  /** Begins a leap in each lane that is between two. Without a control, it has `fixedLength`. */
  begin(fixedLength?: Reals): void {
    const { kernel, path, control } = this;
    const begins = kernel.isGoing.load().and(this.left.load().equals(0));
    kernel.code.when(begins.any(), () => {
      const formulas = path.formulas();
      const rates = path.rates(begins, formulas);
      let length = (fixedLength as Reals)?.widen();
      if (control) {
        const proposal = { formulas, epsilon: control(), rates, leaping: rates };
        // A leap must move the clock, however fast the rates are.
        const least = kernel.timePassed().multiply(2 ** -50);
        const [proposed, timeLeft] = [
          least.max(speciesLength(kernel, proposal)),
          kernel.timeLeft(),
        ];
        this.isLast.update((old) => old.replaced(begins, proposed.isAtLeast(timeLeft)));
        length = proposed.min(timeLeft);
      }
      guardLeap(kernel, rates, length.narrow(), begins);
      path.watchRates(formulas, () => length.narrow().where(begins));
      this.left.update((old) => old.or(begins, length));
      this.frozen.forEach((cell, at) => cell.update((old) => old.or(begins, rates[at])));
    });
  }

  /** Time passes, and the leap ends in these lanes. */
  pass(duration: Reals, ends: Mask): void {
    this.left.update((left) =>
      left
        .subtract(duration)
        .max(2 ** -1000)
        .unless(ends),
    );
    this.path.endLeap(ends);
  }
}

function levelsOf(...controls: number[]): WasmRecipe {
  return {
    paired: controls.length === 2,
    round(kernel, paths) {
      const leaps = paths.map((path, at) => new FrozenLeaps(kernel, path, controls[at]));
      kernel.cells.forVectors(() => {
        for (const each of leaps) each.begin();
        const lefts = leaps.map(({ left }) => left.load());
        const length = lefts.reduce((least, each) => least.min(each));
        const rates = leaps.map((each) => each.rates());
        if (paths.length === 2) leapTogether(kernel, paths, rates, length.narrow());
        else paths[0].fireAll(drawFirings(kernel, rates[0], length.narrow()));
        const isGoing = kernel.isGoing.load();
        const ends = lefts.map((left) => isGoing.and(left.equals(length)));
        // Once either path has reached the limit, only rounding can be left of the other's leap.
        const arrives = leaps
          .map(({ isLast }, at) => isLast.load().and(ends[at]))
          .reduce((any, each) => any.or(each));
        leaps.forEach((each, at) => each.pass(length, ends[at].or(arrives)));
        kernel.passTime(length.where(isGoing));
        kernel.count("steps", isGoing);
        kernel.arrive(arrives);
      });
    },
  };
}

export const adaptiveLeap: WasmMethod<"adaptive-leap"> = ({ control }) => levelsOf(control);

export const adaptivePair: WasmMethod<"adaptive-pair"> = ({ control, fineControl }) =>
  levelsOf(fineControl, control);
