// Antimony's submodules, with their synchronised and deleted names.
import { literal } from "../../model/expression.js";
import { limits, nestingComplaint } from "../../model/limits.js";
import { didYouMean } from "../../model/wording.js";
import type { Syntax } from "../formula/syntax.js";
import type { Token } from "../formula/tokens.js";
import {
  count,
  emit,
  entryOf,
  type Module,
  readCompartment,
  type ParserState,
  readName,
  readSubject,
  type Subject,
} from "./module.js";

/** `A: name(x, 2), timeconv = 60, extentconv = k in cell` */
export function readSubmodule(parser: ParserState, label?: Subject): void {
  const { tokens, module } = parser;
  const call = tokens.next();
  const used = moduleCalled(parser, call);
  const given = readArguments(parser);
  if (given.length > used.exports.length) {
    const reason = `Model "${call.text}" takes ${used.exports.length} arguments at most.`;
    throw tokens.source.error(call.at, reason);
  }
  const factors = readFactors(parser);
  const compartment = readCompartment(parser) ?? label?.compartment;
  const name = label?.text ?? `_sys${module.submodules.size}`;
  if (module.submodules.has(name)) {
    throw tokens.source.error(label?.at ?? call.at, `There is already a submodule "${name}".`);
  }
  module.submodules.set(name, used);
  module.depth = Math.max(module.depth, used.depth + 1);
  if (module.depth > limits.nesting) {
    throw tokens.source.error(call.at, `This submodule ${nestingComplaint}.`);
  }
  count(parser, used.reactionCount, used.statementCount);

  emit(parser, (instance) => {
    const inner = instance.child(name);
    inner.compartment = compartment && instance.entry(compartment, "compartment");
    inner.timeFactor = factors.time && instance.bind(factors.time);
    inner.extentFactor = factors.extent && instance.bind(factors.extent);
    used.exports.forEach((token) => inner.mention(token));
    used.statements.forEach((statement) => statement(inner));
    given.forEach((argument, position) => {
      const exported = inner.entry(used.exports[position]);
      if (typeof argument === "number") exported.value = instance.bind(literal(argument));
      else instance.synchronise(exported, entryOf(instance, argument), argument.at);
    });
  });
}

function moduleCalled({ modules, tokens }: ParserState, { text, at }: Token): Module {
  const module = modules.get(text);
  if (module) return module;
  const suggestion = didYouMean(text, modules.keys());
  throw tokens.source.error(at, `No model "${text}" is defined above this line.${suggestion}`);
}

function readArguments(parser: ParserState): (Subject | number)[] {
  const { tokens } = parser;
  const given: (Subject | number)[] = [];
  tokens.expect("(");
  while (!tokens.accept(")")) {
    if (given.length > 0) tokens.expect(",", `or ")"`);
    const sign = tokens.peek(1).kind === "number" && tokens.accept("-") ? -1 : 1;
    const isNumber = tokens.peek().kind === "number";
    given.push(isNumber ? sign * Number(tokens.next().text) : readSubject(parser));
  }
  return given;
}

function readFactors(parser: ParserState): { time?: Syntax; extent?: Syntax } {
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

function readFactor(parser: ParserState): Syntax {
  if (parser.tokens.peek().kind === "number") return literal(Number(parser.tokens.next().text));
  const { text, at } = readName(parser, "a conversion factor");
  return { kind: "name", name: text, at };
}

/** `A.x is y`, `A.x * factor is y` or `A.x is y / factor` */
export function readSynchronisation(parser: ParserState, subject: Subject): void {
  const { tokens } = parser;
  const leading = tokens.accept("*") && readFactor(parser);
  tokens.expect("is");
  const kept = readSubject(parser, "a name, or a display name in quotation marks");
  const factor = leading ?? (tokens.accept("/") && readFactor(parser));
  emit(parser, (instance) => {
    entryOf(instance, subject);
    entryOf(instance, kept);
    const [from, to] = [instance.mention(subject), instance.mention(kept)];
    instance.synchronise(from, to, subject.at, factor && instance.bind(factor));
  });
}

export function readDeletion(parser: ParserState): void {
  const { tokens, module } = parser;
  tokens.next();
  do {
    const token = readName(parser);
    const isModule = module.holderOf(`${token.text}.`) !== undefined;
    emit(parser, (instance) => {
      if (!isModule) instance.entry(token).deleted = true;
      const prefix = `${instance.prefix}${token.text}.`;
      for (const entry of isModule ? instance.entries.values() : []) {
        if (entry.name.startsWith(prefix)) entry.deleted = true;
      }
    });
  } while (tokens.accept(","));
}
