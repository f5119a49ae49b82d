// Solves, once for all paths, the rate rules that no path affects. Over one step of the solver each
// variable is a polynomial in the time, so panels and switches treat it as any other formula of time.
import { differentiator } from "../../model/analysis/derivative.js";
import { termSizer } from "../../model/analysis/term-size.js";
import {
  call,
  evaluator,
  type Expression,
  literal,
  slot,
  substituting,
  time,
} from "../../model/expression.js";
import { badDerivative, stalledFlow } from "../../model/failures.js";
import type { Variable } from "../../model/network.js";
import type { SwitchScope } from "../../model/analysis/switches/switching.js";
import { ErrorControl } from "../../numerics/ode/error-control.js";
import { OdeSolver } from "../../numerics/ode/solver.js";
import { DEFAULT_TOLERANCES, type OdeSystem } from "../../numerics/ode/system.js";

/** Those of the solver's dense output. */
const TERMS = 6;

/** The solution is kept in further variables: a step's start, 1 over its length, and the polynomials. */
export class RuleSolution {
  /** The first variable after those of the solution. */
  readonly end: number;
  /** Rewrites a formula to read the solution in place of the variables under rate rules. */
  readonly follow: (formula: Expression) => Expression;
  /** The time up to which the polynomials hold. */
  validUntil = Infinity;
  private readonly ruled: number[];
  private readonly first: number;
  private scope!: SwitchScope;
  private solver!: OdeSolver;
  private rates: Expression[] = [];
  /** The value of each variable that its polynomial has at the scope's time. */
  private readonly solved: number[] = [];
  private origin = 0;

  constructor(private readonly variables: readonly Variable[]) {
    const first = (this.first = variables.length);
    this.ruled = variables.flatMap(({ rate }, index) => (rate ? index : []));
    this.end = first + 2 + TERMS * this.ruled.length;
    const since = call("subtract", time, slot("variable", first));
    const share = call("multiply", since, slot("variable", first + 1));
    const polynomialOf = (at: number): Expression =>
      Array.from({ length: TERMS }, (_, power): Expression => {
        return slot("variable", first + 2 + TERMS * at + power);
      }).reduceRight((inner, term) => call("add", term, call("multiply", share, inner)));
    this.follow = substituting((node) =>
      node.kind === "variable" && variables[node.index].rate
        ? polynomialOf(this.ruled.indexOf(node.index))
        : undefined,
    );
  }

  /** Takes the switches on the time out of the rules. It comes before the scope is made. */
  holdSwitches(hold: (formula: Expression) => Expression): void {
    this.rates = this.ruled.map((index) => hold(this.variables[index].rate ?? literal(0)));
  }

  attach(scope: SwitchScope): void {
    const system = this.systemIn((this.scope = scope));
    this.solver = new OdeSolver(system, new ErrorControl(system, DEFAULT_TOLERANCES));
    this.freezeIfSet();
  }

  /** If an event has set a variable, its polynomial is that value until the solver starts again. */
  freezeIfSet(): void {
    const { variable } = this.scope;
    this.ruled.forEach((index, at) => {
      if (variable[index] === this.solved[at]) return;
      const constant = this.first + 2 + TERMS * at;
      variable.fill(0, constant, constant + TERMS);
      variable[constant] = this.solved[at] = variable[index];
    });
  }

  /** Solves afresh from the scope's time and variables, and takes the first step. */
  restart(horizon: number): void {
    const { scope } = this;
    this.origin = scope.time;
    const evaluate = evaluator(scope);
    this.rates.forEach((rate, at) => {
      if (Number.isFinite(evaluate(rate))) return;
      throw badDerivative(this.variables[this.ruled[at]].name, evaluate(rate), scope.time);
    });
    const state = Float64Array.from(this.ruled, (index) => scope.variable[index]);
    this.solver.start(state, horizon - scope.time);
    this.step(horizon);
  }

  /** Takes the solver's next step. */
  step(horizon: number): void {
    const { scope, solver, first, origin } = this;
    const span = horizon - origin;
    if (!solver.advance(span)) throw stalledFlow(scope.time);
    const { from, to, degree, coefficients } = solver.output;
    [scope.variable[first], scope.variable[first + 1]] = [origin + from, 1 / (to - from)];
    this.ruled.forEach((_, at) => {
      for (let power = 0; power < TERMS; power++)
        scope.variable[first + 2 + TERMS * at + power] =
          power > degree ? 0 : coefficients[power][at];
    });
    this.validUntil = to >= span ? horizon : origin + to;
  }

  /** Brings the variables themselves up to the scope's time. */
  update(): void {
    const { scope, solver, origin } = this;
    this.ruled.forEach((index, at) => {
      scope.variable[index] = this.solved[at] = solver.output.valueAt(scope.time - origin, at);
    });
  }

  private systemIn(scope: SwitchScope): OdeSystem {
    const { ruled, rates } = this;
    const valuesOf = (formulas: Expression[], since: number, state: Float64Array): number[] => {
      const variable = scope.variable.slice();
      ruled.forEach((index, at) => (variable[index] = state[at]));
      return formulas.map(evaluator({ ...scope, variable, time: this.origin + since }));
    };
    const finite = (values: number[]): Float64Array =>
      Float64Array.from(values, (value) => (Number.isFinite(value) ? value : 0));
    const sizes = rates.map(termSizer());
    const derivatives = ruled.flatMap((index) =>
      rates.map(differentiator(slot("variable", index))),
    );
    const rows = Int32Array.from(derivatives, (_, at) => at % ruled.length);
    const columns = Int32Array.from(derivatives, (_, at) => at / ruled.length);
    return {
      size: ruled.length,
      derivative: (since, state, out) => out.set(valuesOf(rates, since, state)),
      termSizes: (since, state) => finite(valuesOf(sizes, since, state)),
      jacobian: (since, state) => ({
        rows,
        columns,
        entries: finite(valuesOf(derivatives, since, state)),
      }),
    };
  }
}
