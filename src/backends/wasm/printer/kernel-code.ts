// What the code of every kernel has: a lane's status, clock, tallies and constants, and the loop that
// takes rounds until a lane needs the host.
import type { Float32Model } from "../../../compiler/float32/model.js";
import { wordOfReal } from "../../../compiler/float32/constants.js";
import { cached } from "../../../model/cache.js";
import { type Expression, slot } from "../../../model/expression.js";
import { Assembler } from "../assembler/assembler.js";
import { Integers, LANES_PER_VECTOR, type Mask, Reals } from "../assembler/vectors.js";
import { CELLS, FAILURES, RESERVED, type TraceLayout, VECTORS } from "../layout.js";
import { VectorGenerator } from "../numerics/random.js";
import type { KernelModule } from "../runtime/wasm-job.js";
import { type LaneCell, Cells } from "./cells.js";

const CACHE_LINE_BYTES = 64;

const inLines = (bytes: number): number => CACHE_LINE_BYTES * Math.ceil(bytes / CACHE_LINE_BYTES);

/** A sum that a method keeps for each path in f64, such as a weight, and its value for the host's formulas. */
export interface Account {
  cell: LaneCell<Reals>;
  value: Expression;
}

export class KernelCode {
  readonly code = new Assembler(Object.keys(RESERVED).length);
  readonly cells = new Cells(this.code);
  readonly isGoing = this.cells.fixed("mask", CELLS.isGoing);
  /** By the word of the compiler's table, the cell of each constant that the code reads. */
  readonly constantCells = new Map<number, LaneCell<Integers>>();
  /** The first words of the wide constants. The host turns each pair into the halves of an f64. */
  readonly wideWords = new Set<number>();
  /** By the variable of a smooth signal, the cells of its polynomial, with the constant term first. */
  readonly polynomials = new Map<number, LaneCell<Reals>[]>();
  /** Set by a kernel that runs past outputs. */
  trace?: TraceLayout;
  /** The cells of the accounts. They are variables, after those of the signals. */
  readonly accounts: number[] = [];
  /** Set by the `martingale` kernel: for each reaction of the source, the cells of its martingale and of its firings. */
  martingales?: number[];
  /** Set by a kernel whose values are not the network's observables, but read its accounts. */
  observables?: Expression[];
  private readonly passed = this.cells.fixed("wide", CELLS.passed);

  constructor(readonly model: Float32Model) {}

  constant(word: number): Integers {
    return cached(this.constantCells, word, () => this.cells.temporary("integer")).load();
  }

  wideConstant(word: number): Reals {
    this.wideWords.add(word);
    return Reals.ofWords(this.constant(word), this.constant(word + 1));
  }

  /** A setting of the kernel. It is data, so that another value compiles nothing. */
  setting(value: number): () => Reals {
    const word = this.model.constants.add(value, wordOfReal);
    return () => this.constant(word).asReals();
  }

  account(): Account {
    const cell = this.cells.kept("wide");
    const index = this.model.network.signals.variableCount + this.accounts.push(cell.word) - 1;
    return { cell, value: slot("variable", index) };
  }

  generator(): VectorGenerator {
    const cellAt = (at: number): LaneCell<Integers> =>
      this.cells.fixed("integer", CELLS.generator + LANES_PER_VECTOR * at);
    return new VectorGenerator([0, 1, 2, 3].map(cellAt));
  }

  /** Adds 1 to a tally where the mask holds. */
  count(tally: "steps" | "refused" | "clamped" | "rejected" | "exact", mask: Mask): void {
    this.cells.fixed("integer", CELLS[tally]).update((sum) => sum.addWhere(mask));
  }

  /** Since the host's last stop, in f64. */
  timePassed(): Reals {
    return this.passed.load();
  }

  /** Until the limit, in f64. */
  timeLeft(): Reals {
    return this.cells.fixed("wide", CELLS.limit).load().subtract(this.timePassed()).max(0);
  }

  passTime(duration: Reals): void {
    this.passed.update((passed) => passed.add(duration));
  }

  /** The host takes these lanes over when the round ends. */
  halt(mask: Mask): void {
    this.isGoing.update((isGoing) => isGoing.unless(mask));
  }

  /** These lanes have reached their limit. */
  arrive(mask: Mask): void {
    this.cells.fixed("mask", CELLS.hasArrived).update((hasArrived) => hasArrived.or(mask));
    this.halt(mask);
  }

  /** A lane's first failure is the one that is reported. */
  fail(mask: Mask, failure: keyof typeof FAILURES): void {
    const number = Integers.of(this.code, FAILURES[failure]);
    this.cells
      .fixed("integer", CELLS.failure)
      .update((known) => known.add(number.where(mask.and(known.equals(FAILURES.none)))));
    this.halt(mask);
  }

  /**
   * Writes `advance(lanes, rounds)`. `lanes` has a bit for each lane in use. It takes up to `rounds`
   * rounds, ends after the first in which a lane halts, and gives the bits of those still going.
   */
  finish(writeRound: () => void, writeChecks: () => void): KernelModule {
    const { code, cells } = this;
    const [lanes, rounds] = code.parameters;
    const going = code.integer(0);
    code.repeat(() => {
      writeRound();
      const shift = code.integer(0);
      going.assign(shift);
      cells.forVectors(() => {
        writeChecks();
        const [steps, refused, allowance] = [CELLS.steps, CELLS.refused, CELLS.allowance].map(
          (word) => cells.fixed("integer", word).load(),
        );
        this.fail(steps.add(refused).isAbove(allowance), "allowanceSpent");
        going.assign(going.or(this.isGoing.load().bits().shiftLeft(shift)));
        shift.assign(shift.add(LANES_PER_VECTOR));
      });
      rounds.assign(rounds.add(-1));
      return going.equals(lanes).and(code.integer(0).isBelow(rounds));
    });
    const [start, stride] = [code.dataEnd, 4 * cells.words].map(inLines);
    return { bytes: code.finish(going, start + VECTORS * stride), start, stride };
  }
}
