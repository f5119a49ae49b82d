// What follows the fixed changes of an exact step. The kernel draws geometric bursts itself, since they
// are by far the commonest and cost one logarithm. For any other burst, and for a delay, the lane halts
// and the host draws in f64.
import { isConstant } from "../../../model/analysis/dependencies.js";
import { type PlainBurst, plainBurst } from "../../../model/effects.js";
import { call, literal } from "../../../model/expression.js";
import type { Reaction } from "../../../model/network.js";
import { Integers, type Mask } from "../assembler/vectors.js";
import { CELLS } from "../layout.js";
import { logNearOne, splitOff } from "../numerics/elementary.js";
import type { KernelCode } from "../printer/kernel-code.js";
import type { PathCode } from "../printer/path-code.js";
import type { ExactStep } from "./exact-burst.js";

/** With a larger mean or offset, f32 could misplace a size, or a round of steps wrap a count round. */
const LARGEST_MEAN = 1024;

/** A reaction's bursts, if the kernel can draw them all. */
function geometricBursts(
  { model }: KernelCode,
  { bursts, delay }: Reaction,
): PlainBurst[] | undefined {
  const isSimple = (plain: PlainBurst | undefined): plain is PlainBurst => {
    if (plain?.draw.distribution !== "geometric") return false;
    const [chance] = plain.draw.operands;
    return (
      isConstant(chance) &&
      model.precision.facts.always(chance, (value) => value >= 1 / LARGEST_MEAN && value <= 1) &&
      plain.offsets.every(({ amount }) => amount <= LARGEST_MEAN)
    );
  };
  const plain = bursts?.map(plainBurst);
  return !delay && plain?.every(isSimple) ? plain : undefined;
}

export class StepDraws {
  /** By reaction. */
  private readonly inKernel: (PlainBurst[] | undefined)[];
  /** The reactions at which a lane halts. */
  private readonly onHost: number[];

  constructor(
    private readonly kernel: KernelCode,
    private readonly path: PathCode,
  ) {
    const { reactions } = kernel.model.network;
    this.inKernel = reactions.map((reaction) => geometricBursts(kernel, reaction));
    this.onHost = reactions.flatMap(({ delay, bursts }, at) =>
      (delay ?? bursts) && !this.inKernel[at] ? at : [],
    );
  }

  get hasSpareUniform(): boolean {
    return this.inKernel.some(Boolean);
  }

  get halts(): boolean {
    return this.onHost.length > 0;
  }

  /** Call it after `path.fire`, and before looking at the triggers. */
  follow(step: ExactStep, chosen: readonly Mask[]): void {
    const { kernel } = this;
    if (this.hasSpareUniform) this.addGeometric(step, chosen);
    const started = kernel.cells.fixed("integer", CELLS.started);
    for (const at of this.onHost) {
      const reaction = Integers.of(kernel.code, kernel.model.network.order[at] + 1);
      started.update((known) => known.replaced(chosen[at], reaction));
      step.interrupt(chosen[at]);
    }
  }

  /** By inversion: the size is log(u) / log(1 - p), rounded down. */
  private addGeometric(step: ExactStep, chosen: readonly Mask[]): void {
    const { path } = this;
    const formulas = path.formulas();
    const { exponent, excess } = splitOff(step.spareUniform());
    const logarithm = exponent.toReals().multiply(Math.LN2).add(logNearOne(excess));
    this.inKernel.forEach((bursts, at) => {
      for (const { draw, offsets } of bursts ?? []) {
        const failure = call("subtract", literal(1), draw.operands[0]);
        const scale = formulas.real(call("divide", literal(1), call("log", failure)), 0);
        const size = logarithm.multiply(scale).toIntegers();
        for (const { species, amount } of offsets) {
          const gain = amount === 0 ? size : size.add(amount);
          path.counts[species].update((count) => count.add(gain.where(chosen[at])));
        }
      }
    });
  }
}
