// The pieces of the unrolled loop that depend on the network. Place i of the values is the variable
// `vi`, and the rate of reaction j is `aj`. If that varies, `aj` is its lower bound and `dj` the
// distance to its upper bound.
import { Trait } from "../../../compiler/compiled-model.js";
import { flowTest } from "../../../compiler/dynamics.js";
import { readsSpecies } from "../../../model/analysis/dependencies.js";
import { burstFormulas, drawnChanges, fixedChanges } from "../../../model/effects.js";
import { type Expression, nodesOf, straightLine } from "../../../model/expression.js";
import { printCode, printNumber } from "../../../compiler/float64/printer.js";
import type { Program } from "../../../compiler/float64/program.js";
import { LARGEST_COUNT } from "../../../backends/javascript/path/path.js";
import { Outcome, Port } from "./loop-port.js";
import { RememberedFunctions } from "./remembered.js";

/** Up to here, computing every rate again costs less than a branch that is often mispredicted. */
const MOST_NODES_WITHOUT_BRANCHES = 60;

/** Larger observables are not written into the loop. */
const MOST_OBSERVED_NODES = 400;

/**
 * A loop over more reactions takes the engine long to compile. Without observables its text is the
 * same for a study and for its probes, which observe other things.
 */
const MOST_REACTIONS_WITH_OUTPUTS = 24;

/** The traits at which the loop may have to return. */
const EXITS = Trait.delayed | Trait.bursts | Trait.unsettles | Trait.steers;

export const exit = (outcome: number): string => `{ outcome = ${outcome}; break; }`;

export interface CodeOptions {
  time?: string;
  /** The variable that stands for a place, if not its own. */
  nameAt?: (place: number) => string | undefined;
}

export class NetworkCode {
  readonly remembered: RememberedFunctions;
  /** The places that the loop writes. */
  readonly written: Set<number>;
  /** Those of the program, but without `bursts` where the loop adds the burst itself. */
  readonly traits: Uint8Array;
  private readonly read = new Set<number>();
  private readonly reactions: number[];
  private readonly changed: number[];
  /** For each reaction, its propensity or the two ends of its range. */
  private readonly formulas: Expression[][];
  /** The events whose triggers a firing can change. */
  private readonly watched: number[];

  constructor(readonly program: Program) {
    const { propensities, triggers } = program.dynamics;
    this.reactions = [...propensities.keys()];
    this.changed = [...new Set(program.changes.items)];
    this.written = new Set(this.changed);
    this.formulas = propensities.map((propensity) => [propensity]);
    program.varying.forEach((reaction, at) => {
      this.formulas[reaction] = program.model.bounds.propensities[at];
    });
    this.watched = [...triggers.keys()].filter((event) => readsSpecies(triggers[event]));
    // The counts are in local variables, so a burst that reads one needs the loop to return.
    this.traits = program.traits.map((own, at) => {
      const reaction = program.network.reactions[at];
      const staysInLoop =
        (own & EXITS) === Trait.bursts &&
        reaction.bursts?.length === 1 &&
        !burstFormulas(reaction).some(readsSpecies);
      return staysInLoop ? own & ~Trait.bursts : own;
    });
    this.remembered = new RememberedFunctions(program, this.formulas.flat());
  }

  /** The nodes that all the branches of a firing compute. */
  get nodes(): number {
    const ofTriggers = nodesOf(this.triggers).length;
    return this.reactions.reduce(
      (sum, reaction) =>
        sum +
        nodesOf(this.dependentsOf(reaction).flatMap((reader) => this.formulas[reader])).length +
        (this.program.traits[reaction] & Trait.mayTrigger ? ofTriggers : 0),
      0,
    );
  }

  /** By reaction, and then by the species that any reaction changes. */
  get amounts(): Float64Array {
    return Float64Array.from(
      this.program.network.reactions.flatMap((reaction) => {
        const changes = fixedChanges(reaction, "start");
        return this.changed.map((at) => changes.find(({ species }) => species === at)?.amount ?? 0);
      }),
    );
  }

  /** Whether the loop can compute the observables at a time between two firings. */
  get canObserve(): boolean {
    const flows = flowTest(this.program.dynamics.fluxes);
    return !this.program.network.observables.some(({ value }) => flows(value));
  }

  /** Whether it does so itself, and not by a call. */
  get holdsObservables(): boolean {
    return (
      this.reactions.length <= MOST_REACTIONS_WITH_OUTPUTS &&
      this.program.model.code.observables.instructions.length <= MOST_OBSERVED_NODES
    );
  }

  /** A block that assigns each formula to its target. */
  compute(
    formulas: readonly Expression[],
    targetOf: (at: number) => string,
    { time = "t", nameAt }: CodeOptions = {},
  ): string {
    const { layout } = this.program;
    const read = (node: Expression): string | undefined => {
      const place = layout.placeOf(node);
      if (place === undefined) return node.kind === "time" ? `(${time})` : undefined;
      const name = nameAt?.(place);
      if (name === undefined) this.read.add(place);
      return name ?? `v${place}`;
    };
    const { parts } = this.remembered;
    const isKept = (node: Expression): boolean => !nameAt && parts.has(node);
    const code = straightLine(formulas, (node) => layout.isHoisted(node) || isKept(node));
    const names = new Map<Expression, string>();
    const lookUps = code.instructions.map(({ node }) => {
      const part = isKept(node) && parts.get(node);
      if (!part) return "";
      const name = `m${names.size}`;
      names.set(node, name);
      const afresh = printCode(straightLine([node], layout.isHoisted), read, () => name);
      return this.remembered.print(part, name, afresh);
    });
    const body = printCode(code, (node) => names.get(node) ?? read(node), targetOf);
    return `{ ${lookUps.join("")}\n${body} }`;
  }

  /** Declares the values and the rates. Call it once all other pieces have been printed. */
  load(): string {
    const { varying } = this.program;
    const rates = this.rates(this.reactions);
    const places = [...new Set([...this.written, ...this.read])];
    return `${places.map((place) => `let v${place} = values[${place}];`).join(" ")}
      let ${[...this.reactions.map((at) => `a${at} = 0`), ...varying.map((at) => `d${at} = 0`)].join(", ")};
      ${rates}
      ${varying.map((at) => `if (d${at} < 0) d${at} = 0;`).join(" ")}
      if (${this.isNegative(this.reactions)}) a0 = ${printNumber(NaN)};
      const rehearsed = port[${Port.rehearsed}];
      if (rehearsed > 0) {
        ${this.reactions.map((at) => `a${at} = rehearsed === ${at + 1} ? 0.5 : 0;`).join(" ")}
        ${varying.map((at) => `d${at} = 0;`).join(" ")}
      }`;
  }

  store(): string {
    return [...this.written].map((place) => `values[${place}] = v${place};`).join(" ");
  }

  /** Declares the running sums `cj`, the last of them as `certain`, and the `total`. */
  sums(): string {
    const sums = this.reactions.map((at) => `c${at} = ${at > 0 ? `c${at - 1} + ` : ""}a${at}`);
    const doubts = this.program.varying.map((at) => `d${at}`).join(" + ");
    return `const ${sums.join(", ")}, certain = c${sums.length - 1};
      const total = certain${doubts && ` + (${doubts})`};`;
  }

  /** Fires the reaction at `target`, with the triggers read at `time`, and leaves the loop if it must. */
  fire(time: string): string {
    const { network } = this.program;
    const { reactions, changed, traits } = this;
    const after = (own: number, readers: number[]): string =>
      `${own & EXITS ? `if ((traits[reaction] & exitTraits) !== 0) ${exit(Outcome.fired)}` : ""}
      ${this.rates(readers)}
      ${own & Trait.mayTrigger ? this.watch(time) : ""}
      if (${this.isNegative(readers)}) ${exit(Outcome.badValue)}`;
    if (nodesOf(this.formulas.flat()).length + changed.length <= MOST_NODES_WITHOUT_BRANCHES) {
      const passed = reactions.slice(0, -1).map((at) => `+(target >= c${at})`);
      const anyTraits = traits.reduce((all, own) => all | own, 0);
      return `const chosen = ${["0", ...passed].join(" + ")}, row = ${changed.length} * chosen;
        ${changed.map((species, at) => `v${species} += amounts[row + ${at}];`).join(" ")}
        ${reactions.map((at) => this.burst(at) && `if (chosen === ${at}) ${this.burst(at)}`).join("")}
        ${anyTraits & EXITS ? "reaction = chosen;" : ""}
        ${after(anyTraits, reactions)}`;
    }
    const branches = network.reactions.map(
      (
        effect,
        reaction,
      ) => `${reaction + 1 < reactions.length ? `if (target < c${reaction})` : ""} {
        ${fixedChanges(effect, "start")
          .map(({ species, amount }) => `v${species} += ${printNumber(amount)};`)
          .join(" ")}
        ${this.burst(reaction)}
        ${traits[reaction] & EXITS ? `reaction = ${reaction};` : ""}
        ${after(traits[reaction], this.dependentsOf(reaction))}
      }`,
    );
    return branches.join(" else ");
  }

  /** Whether a count has grown past the whole numbers that a double holds. */
  hasExploded(): string {
    return this.changed.map((at) => `v${at} > ${LARGEST_COUNT}`).join(" || ") || "false";
  }

  /** Writes the observables at `time` to the entries, from `first` on. */
  observe(time: string, first: string): string {
    const observed = this.program.network.observables.map(({ value }) => value);
    const nameAt = (at: number): string => (this.written.has(at) ? `v${at}` : `values[${at}]`);
    return this.compute(observed, (at) => `entries[${first} + ${at}]`, { time, nameAt });
  }

  /** A block that adds a reaction's burst, if it has one that the loop adds. */
  private burst(reaction: number): string {
    if (this.traits[reaction] === this.program.traits[reaction]) return "";
    const gains = drawnChanges(this.program.network.reactions[reaction]).map(
      ({ species }, at) => `v${species} += sizes[${at}];`,
    );
    return `{ port[${Port.elapsed}] = elapsed; const sizes = own.drawBurst(${reaction}); ${gains.join(" ")} }`;
  }

  private get triggers(): Expression[] {
    return this.watched.map((event) => this.program.dynamics.triggers[event]);
  }

  private dependentsOf(reaction: number): number[] {
    return [...this.program.dependents.of(reaction)];
  }

  private rates(reactions: number[]): string {
    const targets = reactions.flatMap((at) =>
      [`a${at}`, `d${at}`].slice(0, this.formulas[at].length),
    );
    const formulas = reactions.flatMap((at) => this.formulas[at]);
    const varying = reactions.filter((at) => this.formulas[at].length > 1);
    return `${this.compute(formulas, (at) => targets[at])}
      ${varying.map((at) => `if (a${at} < 0) a${at} = 0; d${at} -= a${at};`).join(" ")}`;
  }

  private isNegative(reactions: number[]): string {
    const tests = reactions.map((at) => `${this.formulas[at].length > 1 ? "d" : "a"}${at} < 0`);
    return tests.join(" || ") || "false";
  }

  private watch(time: string): string {
    const hasChanged = this.watched.map((at) => `(+(w${at} !== 0) ^ wasTrue[${at}])`);
    return `let ${this.watched.map((event) => `w${event} = 0`).join(", ")};
      ${this.compute(this.triggers, (at) => `w${this.watched[at]}`, { time })}
      if ((${hasChanged.join(" | ")}) !== 0) ${exit(Outcome.triggered)}`;
  }
}
