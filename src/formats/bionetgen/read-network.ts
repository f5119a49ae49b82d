// Reads a BioNetGen .net file as a model.
import { literal } from "../../model/expression.js";
import { named, productOf, scaled, sumOf } from "../../model/formula.js";
import { limits, reactionsComplaint } from "../../model/limits.js";
import type {
  Formula,
  Model,
  ModelReaction,
  Name,
  Participant,
  Quantity,
} from "../../model/model.js";
import { isNumeral } from "../formula/tokens.js";
import type { Source } from "../source.js";
import { type Blocks, type Field, fieldsOf, readBlocks, restOf } from "./blocks.js";
import { formulaReader, massAction, rateLawKinds } from "./formulas.js";

/** A line that gives a name a value. */
interface Declaration {
  written: string;
  name: string;
  value: Field;
}

/** Reads a network as BioNetGen's `generate_network` writes it (Harris and others 2016). */
export function readNetwork(source: Source): Model {
  return new NetworkReader(readBlocks(source), source).model;
}

class NetworkReader {
  readonly model: Model;
  private readonly names = new Set<string>();
  private readonly speciesByIndex = new Map<string, string>();
  private readonly formula: (field: Field) => Formula;

  constructor(
    blocks: Blocks,
    private readonly source: Source,
  ) {
    const { reactions } = blocks;
    if (reactions.length > limits.reactions) {
      throw source.error(reactions[limits.reactions].at, reactionsComplaint);
    }
    const groups = blocks.groups.map((line) => this.declare(line));
    const groupNames = new Set(this.names);
    const parameters = blocks.parameters.map((line) => this.declare(line, groupNames));
    // A function with arguments is local to a rule, and the network holds its values instead.
    const functions = blocks.functions
      .filter(({ text }) => !/^\d+\s+\w+\(\s*[^\s)]/.test(text))
      .map((line) => this.declare(line));
    const namesOf = (declarations: Declaration[]): string[] => declarations.map(({ name }) => name);
    // As in run_network, a name that both a group and a parameter have means the parameter.
    const meanings = new Map(
      [...groups, ...parameters, ...functions].map(({ written, name }) => [written, name]),
    );
    this.formula = formulaReader(meanings, namesOf([...functions, ...groups]), source);
    const species = blocks.species.map((line) => this.species(line));
    this.model = {
      format: "bionetgen",
      quantities: [
        ...species,
        ...parameters.map(({ name, value }) => defined(name, "initial", this.formula(value))),
        ...groups.map(({ name, value }) => defined(name, "rule", this.weightedSum(value))),
        ...functions.map(({ name, value }) => defined(name, "rule", this.formula(value))),
      ],
      reactions: reactions.map((line) => this.reaction(line)),
      events: [],
      functions: [],
      outputs: namesOf(groups),
      warnings: [],
    };
  }

  /** A parameter yields its name to a group, so that an output of that name is never the constant. */
  private declare({ text, at }: Field, groupNames?: ReadonlySet<string>): Declaration {
    const [head, written] = /^\d+\s+(\w+)(?:\(\s*\)|(?=[\s=]|$))\s*=?\s*/.exec(text) ?? [];
    if (!head) throw this.source.error(at, "Expected an index, a name and its value.");
    return {
      written,
      name: this.claim(groupNames?.has(written) ? `parameter.${written}` : written, at),
      value: { text: text.slice(head.length), at: at + head.length },
    };
  }

  private claim(name: string, at: number): string {
    if (this.names.has(name)) throw this.source.error(at, `"${name}" is defined twice.`);
    this.names.add(name);
    return name;
  }

  private species(line: Field): Quantity {
    const layout = ["an index", "a species", "its amount"];
    const [index, pattern, amount] = fieldsOf(line, layout, this.source);
    if (this.speciesByIndex.has(index.text)) {
      throw this.source.error(index.at, `There is already a species ${index.text}.`);
    }
    const written = pattern.text.replace("$", "");
    // Older versions write a species without sites as `A`, which may also name a group.
    const isShared = /^\w+$/.test(written) && this.names.has(written);
    const name = this.claim(isShared ? `${written}()` : written, pattern.at);
    this.speciesByIndex.set(index.text, name);
    const initial = { formula: this.formula(restOf(line, amount)) };
    return { name, kind: "species", ...(written !== pattern.text && { fixed: true }), initial };
  }

  private speciesAt(index: string, { at }: Field): string {
    const name = this.speciesByIndex.get(index);
    if (name !== undefined) return name;
    throw this.source.error(at, `There is no species with the index "${index.slice(0, 40)}".`);
  }

  /** `9,2*10,3*11` */
  private weightedSum(field: Field): Formula {
    const terms = field.text === "" ? [] : field.text.split(",");
    return sumOf(
      terms.map((term) => {
        const [weight, index] = leadingFactor(term.trim());
        return scaled<Name>(weight, named(this.speciesAt(index, field)));
      }),
    );
  }

  private reaction(line: Field): ModelReaction {
    const layout = ["an index", "reactants", "products", "a rate"];
    const [index, left, right, ...rate] = fieldsOf(line, layout, this.source);
    const [reactants, products] = [this.side(left), this.side(right)];
    let name = `R${index.text}`;
    if (this.names.has(name)) name = `reaction.${index.text}`;
    return {
      name: this.claim(name, index.at),
      reactants: reactants.map(single),
      products: products.map(single),
      reversible: false,
      law: productOf(
        this.namedLaw(rate, reactants) ?? this.elementaryLaw(line, rate[0], reactants),
      ),
    };
  }

  private side(field: Field): string[] {
    return field.text === "0" ? [] : field.text.split(",").map((at) => this.speciesAt(at, field));
  }

  private elementaryLaw(line: Field, start: Field, reactants: string[]): Formula[] {
    const rate = this.formula(restOf(line, start));
    const factors = rate.kind === "apply" && rate.operator === "multiply" ? rate.operands : [rate];
    return [...factors, ...massAction(reactants)];
  }

  /** `2*Sat kcat Km` */
  private namedLaw([head, ...constants]: Field[], reactants: string[]): Formula[] | undefined {
    if (constants.length === 0) return undefined;
    const [factor, name] = leadingFactor(head.text);
    const kind = rateLawKinds.get(name);
    if (!kind) {
      if (!/^\w+$/.test(name) || !/^\w/.test(constants[0].text)) return undefined;
      const kinds = [...rateLawKinds.keys()].join(", ");
      throw this.source.error(head.at, `The rate law "${name}" is not one of ${kinds}.`);
    }
    const [least, most] = kind.constants(reactants.length);
    if (constants.length < least || constants.length > most) {
      const wanted = least === most ? least : `${least} to ${most}`;
      throw this.source.error(head.at, `${name} takes ${wanted} constants here.`);
    }
    if (reactants.length < kind.leastReactants) {
      throw this.source.error(head.at, `${name} needs ${kind.leastReactants} or more reactants.`);
    }
    const factors = kind.factors(constants.map(this.formula), reactants);
    return factor === 1 ? factors : [literal(factor), ...factors];
  }
}

function defined(name: string, role: "initial" | "rule", formula: Formula): Quantity {
  return { name, kind: "parameter", [role]: { formula } };
}

function single(species: string): Participant {
  return { species, stoichiometry: 1 };
}

/** The number and the rest of `2*x`; 1 and the whole of anything else. */
function leadingFactor(text: string): [number, string] {
  const star = text.indexOf("*");
  const factor = text.slice(0, Math.max(0, star));
  return isNumeral(factor) ? [Number(factor), text.slice(star + 1)] : [1, text];
}
