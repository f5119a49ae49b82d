// The functions of a whole path that an observable may use: peak, trough, integral and change. Each
// becomes variables that events or a rate rule keep up, so every method and backend that has those has it.
import { readsTime } from "../analysis/dependencies.js";
import { differentiatorAlong } from "../analysis/derivative.js";
import { isJumping, switchHolder } from "../analysis/switches/switching.js";
import { meanChanges } from "../effects.js";
import { OptionError, RefusalError } from "../errors.js";
import {
  apply,
  call,
  containing,
  type Expression,
  literal,
  slot,
  type Slot,
  time,
} from "../expression.js";
import { productOf, sumOf } from "../formula.js";
import type { Assignment, Network, NetworkEvent, Variable } from "../network.js";

export const PATH_FUNCTIONS = ["peak", "trough", "integral", "change"] as const;

export type PathFunction = (typeof PATH_FUNCTIONS)[number];

export function isPathFunction(name: string): name is PathFunction {
  return PATH_FUNCTIONS.includes(name as PathFunction);
}

export interface PathFunctionOptions {
  /** The output times, between which `change` counts. */
  times: readonly number[];
  /** The method, or the backend that was named, has no rate rules that read counts. */
  lacksRateRules: boolean;
}

const ALWAYS = literal(1);

/** Its values are taken when it is executed, so that none is stale after another event at the same time. */
function watcher(name: string, trigger: Expression, assignments: Assignment[]): NetworkEvent {
  const flags = { initialValue: false, persistent: true, useValuesFromTriggerTime: false };
  return { name, trigger, assignments, onlyWatches: true, ...flags };
}

interface Extreme {
  name: "peak" | "trough";
  formula: Expression;
  /** Sets its variable to the extreme so far. */
  renewal: Assignment;
}

export class PathFunctionWriter {
  readonly used = new Set<PathFunction>();
  private readonly variables: Variable[];
  /** Those that must see a value before the model's events change it, and those that must wait for them. */
  private readonly first: NetworkEvent[] = [];
  private readonly last: NetworkEvent[] = [];
  private readonly extremes: Extreme[] = [];
  private readonly changes = new Set<Expression>();

  /** With `isFlowing` the amounts follow the rate equations, and do not jump. */
  constructor(
    ownVariables: readonly Variable[],
    private readonly options: PathFunctionOptions & { isFlowing: boolean },
  ) {
    this.variables = [...ownVariables];
  }

  /** The expression that stands for a call. */
  expressionFor(name: PathFunction, operand: Expression): Expression {
    if (containing((node) => this.changes.has(node))(operand)) {
      throw new OptionError(
        `change() has a value only at the output times, so it cannot stand inside ${name}().`,
      );
    }
    this.used.add(name);
    if (name === "integral") return this.integralOf(operand);
    return name === "change" ? this.changeOf(operand) : this.extremeOf(name, operand);
  }

  /** The network with all that the calls need. Its new variables start at 0. */
  extend(network: Network): Network {
    const { variables, extremes } = this;
    if (this.used.size === 0) return network;
    // A smooth course has its extremes where it turns, and just before an event.
    const smooth = extremes.filter(({ formula }) => this.moves(formula));
    const watchers = extremes.map((extreme) => {
      const { name, formula, renewal } = extreme;
      const beyond = name === "peak" ? "greater" : "less";
      const isRecord = call(beyond, formula, renewal.target);
      if (!smooth.includes(extreme)) return watcher(`${name}()`, isRecord, [renewal]);
      const hasTurned = call(beyond, literal(0), this.derivativeOf(extreme, network));
      return watcher(`${name}()`, call("and", isRecord, hasTurned), [renewal]);
    });
    const own = network.events.map((event) => ({
      ...event,
      assignments: [...event.assignments, ...smooth.map(({ renewal }) => renewal)],
    }));
    const last = this.last.map((event) => ({ ...event, comesLast: true }));
    return { ...network, variables, events: [...watchers, ...this.first, ...own, ...last] };
  }

  private variable(name: string, rate?: Expression): Slot {
    return slot("variable", this.variables.push({ name, ...(rate && { rate }) }) - 1);
  }

  /** Whether a formula changes other than by jumps. */
  private moves(formula: Expression): boolean {
    const { variables, options } = this;
    const flows = containing((node) =>
      node.kind === "variable"
        ? !!variables[node.index].rate
        : node.kind === "species" && options.isFlowing,
    );
    return flows(formula) || readsTime(switchHolder(variables.length).hold(formula));
  }

  private extremeOf(name: Extreme["name"], formula: Expression): Expression {
    const target = this.variable(`${name}()`);
    const value = call(name === "peak" ? "max" : "min", target, formula);
    this.extremes.push({ name, formula, renewal: { target, value } });
    this.last.push(watcher(`${name}()`, ALWAYS, [{ target, value: formula }]));
    return value;
  }

  /** By the time, along the rate equations. */
  private derivativeOf({ name, formula }: Extreme, network: Network): Expression {
    const { variables, options } = this;
    const refusal = (cause: string): Error => new RefusalError(`${name}() cannot follow ${cause}`);
    if (!options.isFlowing) {
      throw refusal(
        "a formula that moves between firings, with the time or a rate rule. Take it of counts " +
          "alone, or use --method ode.",
      );
    }
    if (containing(isJumping)(formula))
      throw refusal("a condition or a rounding under the rate equations. Write that outside it.");
    const stale = network.events.find(
      ({ delay, useValuesFromTriggerTime }) => delay && useValuesFromTriggerTime,
    );
    if (stale)
      throw refusal(`the rate equations past the delayed event "${stale.name}". Draw paths.`);
    if (network.reactions.some(({ delay }) => delay))
      throw refusal("the rate equations of delayed reactions. Draw paths.");
    const flowOf = (species: number): Expression =>
      sumOf(
        network.reactions.flatMap((reaction) =>
          meanChanges(reaction)
            .filter((change) => change.species === species)
            .map(({ amount }) => productOf([literal(amount), reaction.law])),
        ),
      );
    return differentiatorAlong((leaf) => {
      if (leaf.kind === "time") return literal(1);
      if (leaf.kind === "species") return flowOf(leaf.index);
      return (leaf.kind === "variable" && variables[leaf.index].rate) || literal(0);
    })(formula);
  }

  /** Without a rate rule, an event adds each stretch over which the formula has held one value. */
  private integralOf(formula: Expression): Expression {
    const label = "integral()";
    if (!this.options.lacksRateRules || this.moves(formula)) return this.variable(label, formula);
    const [sum, height, since] = [0, 1, 2].map(() => this.variable(label));
    const total = call("add", sum, call("multiply", height, call("subtract", time, since)));
    const assignments = [
      { target: sum, value: total },
      { target: height, value: formula },
      { target: since, value: time },
    ];
    this.first.push(watcher(label, call("notEqual", formula, height), assignments));
    return total;
  }

  /**
   * At time 0 and at each output time, once all else has happened, the value is noted. Two events take
   * turns at that, so that their triggers read the time alone.
   */
  private changeOf(formula: Expression): Expression {
    const label = "change()";
    const [before, latest] = [0, 1].map(() => this.variable(label));
    const moments = [0, ...this.options.times.filter((moment) => moment > 0)];
    const cases = moments.flatMap((moment, passed) => [
      literal(passed % 2),
      call("lessOrEqual", time, literal(moment)),
    ]);
    const parity = apply("piecewise", [...cases, literal(moments.length % 2)]);
    const noting = { target: latest, value: formula };
    const shifting = [{ target: before, value: latest }, noting];
    this.last.push(
      watcher(label, call("greater", time, literal(0)), [noting]),
      watcher(label, call("equal", parity, literal(1)), shifting),
      { ...watcher(label, call("equal", parity, literal(0)), shifting), initialValue: true },
    );
    const change = call("subtract", latest, before);
    this.changes.add(change);
    return change;
  }
}
