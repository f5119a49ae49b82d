// The table of names that Antimony's statements fill in, with a prefix for each submodule.
import { ModelError } from "../../model/errors.js";
import { limits, nestingComplaint } from "../../model/limits.js";
import type { EventFlags } from "../../model/model.js";
import type { Syntax } from "../formula/syntax.js";
import type { Token } from "../formula/tokens.js";
import type { Source } from "../source.js";

/** A name as it stands in a declaration or left of a sign: `$S in cell`. */
export interface Subject extends Token {
  fixed: boolean;
  compartment?: Token;
}

/** A formula with the instance whose names it uses. */
export interface Bound {
  syntax: Syntax;
  instance: ModuleInstance;
  /** The entry that it was written for, which may since have become another's alias. */
  owner?: Entry;
}

export interface ReactionTerm {
  species: Entry;
  stoichiometry: number | Bound;
}

export interface ReactionParts {
  reactants: ReactionTerm[];
  products: ReactionTerm[];
  reversible: boolean;
}

export interface EventParts {
  flags: EventFlags;
  delay?: Bound;
  priority?: Bound;
  assignments: { target: Entry; value: Bound }[];
}

/** All that has been said about one name. As in Antimony, the last word counts. */
export interface Entry {
  readonly name: string;
  readonly instance: ModuleInstance;
  /** Where it first appears. */
  readonly at: number;
  /** Set by `is`: this name stands for `entry` divided by `factor`. */
  alias?: { entry: Entry; factor?: Bound };
  kind?: "species" | "compartment" | "reaction" | "event";
  fixed?: boolean;
  substanceOnly?: boolean;
  compartment?: Entry;
  conversionFactor?: Entry;
  /** An initial value or an assignment rule; of a reaction its law, of an event its trigger. */
  value?: Bound & { isRule?: boolean };
  rate?: Bound;
  reaction?: ReactionParts;
  event?: EventParts;
  delay?: Bound;
  consuming?: boolean;
  deleted?: boolean;
}

/** What a statement does to the instance of a module that it runs in. */
export type Statement = (instance: ModuleInstance) => void;

export function original(entry: Entry): Entry {
  for (let links = 0; entry.alias; links++) {
    if (links > limits.nesting) throw new ModelError(`A chain of "is" ${nestingComplaint}.`);
    entry = entry.alias.entry;
  }
  return entry;
}

/** One use of a module. All instances write to one table, each under its own prefix. */
export class ModuleInstance {
  compartment?: Entry;
  conversionFactor?: Entry;
  timeFactor?: Bound;
  extentFactor?: Bound;
  private readonly children = new Map<string, ModuleInstance>();
  private readonly counts = new Map<string, number>();

  constructor(
    readonly source: Source,
    readonly entries = new Map<string, Entry>(),
    readonly prefix = "",
    readonly parent?: ModuleInstance,
  ) {}

  child(name: string): ModuleInstance {
    const child = new ModuleInstance(this.source, this.entries, `${this.prefix}${name}.`, this);
    this.children.set(name, child);
    return child;
  }

  /** Whether all but the last part of a dotted name lead to a submodule. */
  reaches(name: string): boolean {
    const [first, ...rest] = name.split(".");
    return rest.length === 0 || (this.children.get(first)?.reaches(rest.join(".")) ?? false);
  }

  find(name: string): Entry | undefined {
    return this.entries.get(this.prefix + name);
  }

  /** The entry under this very name, made on first use. */
  mention({ text, at }: Pick<Token, "text" | "at">): Entry {
    const name = this.prefix + text;
    const entry = this.entries.get(name) ?? { name, instance: this, at };
    this.entries.set(name, entry);
    return entry;
  }

  /** The entry that holds what is said about a name, which has this kind if one is given. */
  entry(token: Pick<Token, "text" | "at">, kind?: Entry["kind"]): Entry {
    const entry = original(this.mention(token));
    this.setKind(entry, kind, token.at);
    return entry;
  }

  /** The same for a subject, with what its `$` and `in` say. */
  declare(subject: Subject, kind?: Entry["kind"]): Entry {
    const entry = this.entry(subject, kind);
    if (subject.fixed) entry.fixed = true;
    if (subject.compartment) entry.compartment = this.entry(subject.compartment, "compartment");
    return entry;
  }

  /** A name for what the file leaves nameless: `_J0`, `_J1` and so on. */
  freshName(stem: string): string {
    let count = this.counts.get(stem) ?? 0;
    while (this.find(stem + count)) count++;
    this.counts.set(stem, count + 1);
    return stem + count;
  }

  bind(syntax: Syntax, owner?: Entry): Bound {
    return { syntax, instance: this, owner };
  }

  /** `replaced is kept`: the second name stays, and what it lacks comes from the first. */
  synchronise(replaced: Entry, kept: Entry, at: number, factor?: Bound): void {
    const [from, to] = [original(replaced), original(kept)];
    if (from === to) return;
    if (from !== replaced && replaced.alias?.factor) {
      throw this.source.error(at, `"${replaced.name}" already stands for another name.`);
    }
    this.setKind(to, from.kind, at);
    if (to.value?.isRule) from.rate = undefined;
    if (to.rate && from.value?.isRule) from.value = undefined;
    const said = Object.entries(to).filter(([, value]) => value !== undefined);
    Object.assign(to, from, Object.fromEntries(said));
    from.alias = { entry: kept, factor };
  }

  private setKind(entry: Entry, kind: Entry["kind"], at: number): void {
    if (kind && entry.kind && kind !== entry.kind) {
      throw this.source.error(
        at,
        `"${entry.name}" is used both as ${entry.kind} and as ${kind}. Rename one of them.`,
      );
    }
    entry.kind ??= kind;
  }
}
