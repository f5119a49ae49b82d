// Keeps the variables of switches up to date, at a cost that follows the switches that change.
import { isConstant, readsTime } from "../dependencies.js";
import {
  type Application,
  evaluator,
  type Expression,
  nodesOf,
  type Scope,
  type Slot,
} from "../../expression.js";
import { IntervalTape } from "../intervals/interval-tape.js";
import { isComparison } from "../../operators.js";
import { type Phase, SAME_MOMENT, SwitchTimer, withinLimit } from "./switching-timer.js";

/** A scope whose last variables hold switches. */
export type SwitchScope = Scope & { variable: Float64Array };

/** Keys by index, in a tree of pairwise minima. */
class LeastKey {
  private readonly tree: Float64Array;
  private readonly leaves: number;

  constructor(size: number) {
    this.leaves = 2 ** Math.ceil(Math.log2(size + 1));
    this.tree = new Float64Array(2 * this.leaves).fill(Infinity);
  }

  get least(): number {
    return this.tree[1];
  }

  set(index: number, key: number): void {
    const { tree } = this;
    let at = this.leaves + index;
    for (tree[at] = key; at > 1; at >>= 1) tree[at >> 1] = Math.min(tree[at], tree[at ^ 1]);
  }

  /** Gives the index of the least key, and makes that key infinite. */
  take(): number {
    const { tree, leaves } = this;
    let at = 1;
    while (at < leaves) at = tree[2 * at] === tree[at] ? 2 * at : 2 * at + 1;
    this.set(at - leaves, Infinity);
    return at - leaves;
  }
}

/** A slot that switches read. */
interface Source {
  slot: Slot;
  value: number;
  readers: number[];
  /** Further readers, which compare it with a constant, in rising order of that constant. */
  thresholds: { reader: number; constant: Expression; value: number }[];
}

export class Switchboard {
  /** Hears the index of each switch whose variable `set` has changed. */
  onChange?: (index: number) => void;
  /** A timer for each switch that reads the time, and a tape for each held formula. */
  private readonly parts: (SwitchTimer | IntervalTape)[];
  private readonly ofSwitches: Source[];
  private readonly ofState: Source[];
  /** The timers that have no closed form. They are read and searched at every switch. */
  private readonly curves: number[] = [];
  /** When each of the other timers switches next. */
  private readonly due: LeastKey;
  /** Those that have been read since their time was last put in `due`. */
  private readonly untimed = new Set<number>();
  /** The switches to read again, keyed by their indices, so that inner ones come first. */
  private readonly stale: LeastKey;
  private isFresh = true;

  constructor(
    switches: readonly Application[],
    private readonly firstVariable: number,
  ) {
    const sourceOf = (slot: Slot): Source => ({ slot, value: NaN, readers: [], thresholds: [] });
    const ofState = new Map<string, Source>();
    const sourceFor = (slot: Slot): Source => {
      if (slot.kind === "variable" && slot.index >= firstVariable)
        return this.ofSwitches[slot.index - firstVariable];
      const key = `${slot.kind} ${slot.index}`;
      return ofState.get(key) ?? (ofState.set(key, sourceOf(slot)).get(key) as Source);
    };
    this.ofSwitches = switches.map((_, at) =>
      sourceOf({ kind: "variable", index: firstVariable + at }),
    );
    this.parts = switches.map((node, reader) => {
      const isThreshold =
        isComparison(node.operator) && node.operands.some(({ kind }) => kind === "variable");
      const constant = isThreshold ? node.operands.find(isConstant) : undefined;
      for (const leaf of nodesOf([node])) {
        if (leaf.kind !== "species" && leaf.kind !== "variable") continue;
        if (constant) sourceFor(leaf).thresholds.push({ reader, constant, value: NaN });
        else sourceFor(leaf).readers.push(reader);
      }
      if (!readsTime(node)) return new IntervalTape([node]);
      const timer = new SwitchTimer(node);
      if (!timer.isAffine) this.curves.push(reader);
      return timer;
    });
    this.ofState = [...ofState.values()];
    this.due = new LeastKey(switches.length);
    this.stale = new LeastKey(switches.length);
  }

  /** Call it if the time has gone back, or if a parameter or a switch's variable has been written to. */
  reset(): void {
    this.isFresh = true;
  }

  /** Writes each switch's value at, or just after, the scope's time. */
  set(scope: SwitchScope, phase: Phase): void {
    const { stale, due, isFresh } = this;
    if (isFresh) this.start(scope);
    for (const source of this.ofState) this.follow(source, scope);
    for (const index of this.curves) this.wake(index);
    for (const index of this.untimed) this.wake(index);
    while (due.least <= scope.time * (1 + 2 * SAME_MOMENT)) this.wake(due.take());
    while (stale.least < Infinity) {
      const index = stale.take();
      scope.variable[this.firstVariable + index] = this.read(index, scope, phase);
      if (this.follow(this.ofSwitches[index], scope) || isFresh) this.onChange?.(index);
    }
  }

  /** The next switching time, or Infinity if there is none by `limit`. Follows a set of "after". */
  next(scope: SwitchScope, limit: number): number {
    for (const index of this.untimed) {
      const root = (this.parts[index] as SwitchTimer).nextOnLine(scope);
      this.due.set(index, root > scope.time ? root : Infinity);
      // Rounding can put the next threshold of a very steep line in the past.
      if (!(root <= scope.time)) this.untimed.delete(index);
    }
    let first = withinLimit(this.due.least, scope.time, limit);
    for (const index of this.curves) {
      const timer = this.parts[index] as SwitchTimer;
      first = Math.min(first, timer.nextOnCurve(scope, Math.min(first, limit)));
    }
    return first;
  }

  private start(scope: SwitchScope): void {
    this.isFresh = false;
    for (let index = 0; index < this.parts.length; index++) this.wake(index);
    for (const sources of [this.ofState, this.ofSwitches]) {
      for (const { thresholds } of sources) {
        if (thresholds.length === 0) continue;
        const evaluate = evaluator(scope);
        for (const each of thresholds) {
          const value = evaluate(each.constant);
          // A comparison with NaN never changes, so any place in the order will do.
          each.value = Number.isNaN(value) ? 0 : value;
        }
        thresholds.sort((a, b) => a.value - b.value || 0);
      }
    }
  }

  private wake(index: number): void {
    this.stale.set(index, index);
  }

  private read(index: number, scope: SwitchScope, phase: Phase): number {
    const part = this.parts[index];
    if (part instanceof IntervalTape) {
      part.fix(scope);
      return part.results[0].low;
    }
    if (part.isAffine) this.untimed.add(index);
    return part.read(scope, phase);
  }

  /** Says whether a source has changed, and if so wakes the switches that may change with it. */
  private follow(source: Source, scope: SwitchScope): boolean {
    const { slot, thresholds, value: old } = source;
    const value = (source.value = scope[slot.kind][slot.index]);
    if (Object.is(value, old)) return false;
    for (const reader of source.readers) this.wake(reader);
    // If either value is NaN, so are these, and the range is all the thresholds.
    const [low, high] = [Math.min(old, value), Math.max(old, value)];
    let at = 0;
    for (let end = thresholds.length; at < end;) {
      const middle = (at + end) >> 1;
      if (thresholds[middle].value < low) at = middle + 1;
      else end = middle;
    }
    for (; at < thresholds.length && !(thresholds[at].value > high); at++)
      this.wake(thresholds[at].reader);
    return true;
  }
}
