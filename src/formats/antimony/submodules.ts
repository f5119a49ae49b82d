// Antimony's submodules, with their synchronised and deleted names.
import { literal } from "../../model/expression.js";
import { limits, nestingComplaint } from "../../model/limits.js";
import { didYouMean } from "../../model/wording.js";
import type { Syntax } from "../formula/syntax.js";
import type { Token } from "../formula/tokens.js";
import type { Subject } from "./instance.js";
import type { Module, Parser } from "./parser.js";

/** `A: name(x, 2), timeconv = 60, extentconv = k in cell` */
export function readSubmodule(parser: Parser, label?: Subject): void {
  const { tokens, module } = parser;
  const call = tokens.next();
  const used = moduleCalled(parser, call);
  const given = parser.readList(() => readArgument(parser));
  if (given.length > used.exports.length) {
    throw parser.error(
      `Model "${call.text}" takes ${used.exports.length} arguments at most.`,
      call,
    );
  }
  const factors = readFactors(parser);
  const compartment = parser.readCompartment() ?? label?.compartment;
  const name = label?.text ?? `_sys${module.submodules.size}`;
  if (module.submodules.has(name)) {
    throw parser.error(`There is already a submodule "${name}".`, label ?? call);
  }
  module.submodules.set(name, used);
  module.depth = Math.max(module.depth, used.depth + 1);
  if (module.depth > limits.nesting)
    throw parser.error(`This submodule ${nestingComplaint}.`, call);
  parser.count(used.reactionCount, used.statementCount);

  parser.emit((instance) => {
    const inner = instance.child(name);
    inner.compartment = compartment && instance.entry(compartment, "compartment");
    inner.timeFactor = factors.time && instance.bind(factors.time);
    inner.extentFactor = factors.extent && instance.bind(factors.extent);
    used.exports.forEach((token) => inner.mention(token));
    used.statements.forEach((statement) => statement(inner));
    given.forEach((argument, position) => {
      const exported = inner.entry(used.exports[position]);
      if (typeof argument === "number") exported.value = instance.bind(literal(argument));
      else instance.synchronise(exported, instance.declare(argument), argument.at);
    });
  });
}

function moduleCalled({ modules, tokens }: Parser, { text, at }: Token): Module {
  const module = modules.get(text);
  if (module) return module;
  const suggestion = didYouMean(text, modules.keys());
  throw tokens.source.error(at, `No model "${text}" is defined above this line.${suggestion}`);
}

function readArgument(parser: Parser): Subject | number {
  const { tokens } = parser;
  const sign = tokens.peek(1).kind === "number" && tokens.accept("-") ? -1 : 1;
  return tokens.peek().kind === "number" ? sign * Number(tokens.next().text) : parser.readSubject();
}

function readFactors(parser: Parser): { time?: Syntax; extent?: Syntax } {
  const { tokens } = parser;
  const factors: { time?: Syntax; extent?: Syntax } = {};
  while (tokens.accept(",")) {
    const which = tokens.accept("timeconv") ? "time" : tokens.accept("extentconv") && "extent";
    if (!which) throw tokens.unexpected("timeconv or extentconv");
    tokens.expect("=");
    factors[which] = readFactor(parser);
  }
  return factors;
}

function readFactor(parser: Parser): Syntax {
  if (parser.tokens.peek().kind === "number") return literal(Number(parser.tokens.next().text));
  const { text, at } = parser.readName("a conversion factor");
  return { kind: "name", name: text, at };
}

/** `A.x is y`, `A.x * factor is y` or `A.x is y / factor` */
export function readSynchronisation(parser: Parser, subject: Subject): void {
  const { tokens } = parser;
  const leading = tokens.accept("*") && readFactor(parser);
  tokens.expect("is");
  const kept = parser.readSubject("a name, or a display name in quotation marks");
  const factor = leading ?? (tokens.accept("/") && readFactor(parser));
  parser.emit((instance) => {
    instance.declare(subject);
    instance.declare(kept);
    const [from, to] = [instance.mention(subject), instance.mention(kept)];
    instance.synchronise(from, to, subject.at, factor && instance.bind(factor));
  });
}

export function readDeletion(parser: Parser): void {
  const { tokens, module } = parser;
  tokens.next();
  do {
    const token = parser.readName();
    const isModule = module.holderOf(`${token.text}.`) !== undefined;
    parser.emit((instance) => {
      if (!isModule) instance.entry(token).deleted = true;
      const prefix = `${instance.prefix}${token.text}.`;
      for (const entry of isModule ? instance.entries.values() : []) {
        if (entry.name.startsWith(prefix)) entry.deleted = true;
      }
    });
  } while (tokens.accept(","));
}
