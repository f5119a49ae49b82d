// Turns a parsed formula into a model's formula, by looking up what each name stands for.
import { constant } from "../../model/formula.js";
import { limits, nestingComplaint, repeatsComplaint } from "../../model/limits.js";
import type { Formula, ModelFunction, Name } from "../../model/model.js";
import { didYouMean } from "../../model/wording.js";
import type { Source } from "../source.js";
import {
  type BuiltIn,
  builtInConstants,
  builtInFunctions,
  distributions,
  taking,
} from "./built-ins.js";
import type { CallSyntax, FunctionSyntax, NameSyntax, Syntax } from "./syntax.js";

/** What the names in a formula may stand for. A model's own names come before built-in ones. */
export interface NameScope {
  source: Source;
  meaningOf: (name: NameSyntax) => Formula | undefined;
  /** Offered in place of an unknown name. */
  names: () => Iterable<string>;
  functions: ReadonlyMap<string, BuiltIn>;
  /** By default those of Antimony. */
  constants?: ReadonlyMap<string, Formula>;
  rateOf?: (target: Name) => Formula;
}

/** Lets formulas call the model's own functions. */
export function callable(
  functions: readonly (ModelFunction | FunctionSyntax)[],
): Map<string, BuiltIn> {
  const bodies = new Map(functions.map(({ name, body }) => [name, body]));
  const draws = (start: Formula | Syntax): boolean => {
    const nodes = new Set([start]);
    for (const node of nodes) {
      if (node.kind === "draw") return true;
      if (!("operands" in node)) continue;
      node.operands.forEach((operand) => nodes.add(operand));
      const body = node.kind === "call" ? bodies.get(node.name) : undefined;
      if (body) nodes.add(body);
      else if (node.kind !== "apply" && distributions.has(node.name.toLowerCase())) return true;
    }
    return false;
  };
  return new Map(
    functions.map(({ name, parameters: { length }, body }) => [
      name,
      {
        ...taking(length, length, (operands) => ({ kind: "call", name, operands })),
        draws: () => draws(body),
      },
    ]),
  );
}

/** Resolves a function's body, in which the only names are its parameters. */
export function resolveFunction(
  { name, parameters, body }: FunctionSyntax,
  scope: Pick<NameScope, "source" | "functions" | "constants">,
): ModelFunction {
  const known = new Set(parameters);
  const meaningOf = ({ name }: NameSyntax): Formula | undefined =>
    known.has(name) ? { kind: "name", name } : undefined;
  return {
    name,
    parameters,
    body: resolve(body, { ...scope, meaningOf, names: () => known }),
  };
}

export function resolve(syntax: Syntax, scope: NameScope): Formula {
  const { source } = scope;
  const visit = (node: Syntax, depth: number, repeats: number): Formula => {
    if (node.kind === "number") return constant(node.value);
    if (node.kind === "time") return node;
    if (node.kind === "name") return resolveName(node, scope);
    if (depth > limits.nesting) throw source.error(node.at, `This formula ${nestingComplaint}.`);
    const { least, most, build, repeatsFrom = Infinity, isRandom, draws } = functionOf(node, scope);
    const { length } = node.operands;
    if (length < least || length > most || (isRandom && length > least && length < most)) {
      const range = most === Infinity ? `at least ${least}` : `${least} or ${most}`;
      const wanted = `${least === most ? least : range} argument${most === 1 ? "" : "s"}`;
      throw source.error(node.at, `"${node.name}" takes ${wanted}, but is given ${length}.`);
    }
    const inner = repeats + Number(length >= repeatsFrom) + Number(node.isRepeated ?? false);
    if (inner > limits.repeats) throw source.error(node.at, repeatsComplaint);
    if (inner > 0 && (isRandom || draws?.())) {
      const remedy = "Give the draw a name with a rule, and compare that.";
      throw source.error(node.at, `A chain of comparisons would draw twice here. ${remedy}`);
    }
    return build(node.operands.map((operand) => visit(operand, depth + 1, inner)));
  };
  return visit(syntax, 0, 0);
}

function resolveName(syntax: NameSyntax, scope: NameScope): Formula {
  const { name, at } = syntax;
  const { source, constants = builtInConstants } = scope;
  const meaning = scope.meaningOf(syntax) ?? constants.get(name);
  if (meaning) return meaning;
  const suggestion = didYouMean(name, [...scope.names(), ...constants.keys()]);
  throw source.error(at, `The name "${name}" is not defined here.${suggestion}`);
}

function functionOf(call: CallSyntax, scope: NameScope): BuiltIn {
  const { source, functions, rateOf } = scope;
  const { kind, name, at } = call;
  const key = name.toLowerCase();
  const found =
    (kind === "call" ? functions.get(name) : undefined) ??
    builtInFunctions.get(key) ??
    distributions.get(key);
  if (found) return found;
  if (key === "rateof") {
    return taking(1, 1, ([target]) => {
      if (rateOf && target.kind === "name") return rateOf(target);
      throw source.error(at, `rateOf takes one name, in a model's formula outside a function.`);
    });
  }
  if (key === "delay") {
    throw source.error(
      at,
      `The delay function is not supported. For a reaction that takes time, ` +
        `write the model in Antimony and give the reaction a delay: name.delay = 20.`,
    );
  }
  const suggestion = didYouMean(name, [
    ...functions.keys(),
    ...builtInFunctions.keys(),
    ...distributions.keys(),
  ]);
  throw source.error(at, `There is no function "${name}".${suggestion}`);
}
