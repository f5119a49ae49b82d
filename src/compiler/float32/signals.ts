// A signal is a part of a formula that depends on time but not on the path. The host tabulates it
// in f64, and a path sees it as one more variable: so no rate or trigger reads the time in f32.
import { isConstant, readsTime } from "../../model/analysis/dependencies.js";
import {
  containing,
  type Expression,
  nodesOf,
  slot,
  substituting,
  time,
} from "../../model/expression.js";
import { isJumping, switchHolder } from "../../model/analysis/switches/switching.js";
import type { Variable } from "../../model/network.js";
import { gatherer } from "../precision/gather.js";
import { formulaRefusal } from "./refusals.js";

export interface Signal {
  source: Expression;
  /** Whether the signal changes between two stops, and does not only jump at them. */
  isSmooth: boolean;
  /** The time itself, which a path takes from its own clock before it carries out events. */
  isClock?: boolean;
  /** The variable that holds the signal. For a smooth signal, the next two hold its range over the panel. */
  variable: number;
}

/** Rewrites a network's formulas for the device, and collects the signals that they need. */
export class SignalTable {
  readonly signals: Signal[] = [];
  /** The number of variables: those of the signals, and all those before them. */
  variableCount: number;
  /** The variable that holds the path's own time, if any formula reads it. */
  clockVariable?: number;
  private readonly gather: (node: Expression) => Expression;
  private readonly hold: (node: Expression) => Expression;
  private readonly smoothVariables = new Set<number>();

  /** Whether a rewritten formula changes between two stops. */
  readonly isSmooth = containing(
    (node) => node.kind === "variable" && this.smoothVariables.has(node.index),
  );

  constructor(
    firstVariable: number,
    private readonly isRandom: (node: Expression) => boolean,
    variables: readonly Variable[],
  ) {
    this.variableCount = firstVariable;
    this.gather = gatherer(isRandom);
    // A variable under a rate rule is one more function of the time.
    const withRulesAsTime = substituting((node) =>
      node.kind === "variable" && variables[node.index].rate ? time : undefined,
    );
    const { hold } = switchHolder(firstVariable);
    this.hold = (node) => hold(withRulesAsTime(node));
  }

  rewrite(formula: Expression): Expression {
    return this.replace(this.gather(formula));
  }

  /**
   * For what is computed only at an event or an output. Panels would cut leaps short, and would lose
   * the digits of a moment that comes far before the horizon.
   */
  rewriteByClock(formula: Expression): Expression {
    return this.replaceWithClock(this.gather(formula));
  }

  /** For a rate or a trigger, whose jumps a path must stop at. */
  rewriteWatched(formula: Expression, owner: string): Expression {
    const rewritten = this.rewrite(formula);
    if (this.isSmooth(rewritten) && nodesOf([rewritten]).filter(isJumping).some(this.isSmooth)) {
      throw formulaRefusal(
        `${owner} compares the time with something that differs from path to path`,
        "time exactly",
      );
    }
    return rewritten;
  }

  private readonly replace = this.replacer((node) => this.add(node));

  private readonly replaceWithClock = this.replacer((node) =>
    node.kind === "time" ? this.clock(node) : this.replace(node),
  );

  private replacer(signalOf: (node: Expression) => Expression): (node: Expression) => Expression {
    return substituting((node) => {
      if (isConstant(node)) return node;
      return this.isRandom(node) ? undefined : signalOf(node);
    });
  }

  private clock(source: Expression): Expression {
    if (this.clockVariable === undefined) {
      this.clockVariable = this.variableCount++;
      this.signals.push({ source, isSmooth: false, isClock: true, variable: this.clockVariable });
    }
    return slot("variable", this.clockVariable);
  }

  private add(source: Expression): Expression {
    const variable = this.variableCount;
    const isSmooth = readsTime(this.hold(source));
    this.signals.push({ source, isSmooth, variable });
    if (isSmooth) this.smoothVariables.add(variable);
    this.variableCount += isSmooth ? 3 : 1;
    return slot("variable", variable);
  }
}
