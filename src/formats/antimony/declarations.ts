// Antimony's declarations, definitions, units and properties.
import { didYouMean } from "../../model/wording.js";
import { secondsIn } from "../time-units.js";
import type { Entry, Subject } from "./instance.js";
import type { Parser } from "./parser.js";

/** What each word of a declaration says about the names that follow. */
const declarers = new Map<string, Pick<Entry, "kind" | "fixed" | "substanceOnly">>([
  ["const", { fixed: true }],
  ["ext", { fixed: true }],
  ["var", { fixed: false }],
  ["substanceonly", { kind: "species", substanceOnly: true }],
  ["species", { kind: "species" }],
  ["compartment", { kind: "compartment" }],
  ["reaction", { kind: "reaction" }],
  ["gene", { kind: "reaction" }],
  ["event", { kind: "event" }],
  ["formula", {}],
  ["operator", {}],
  ["dna", {}],
]);

/** A keyword counts as one only before a name, so that `gene` or `DNA` can also name a species. */
export function seesKeyword({ tokens }: Parser, keywords: string | readonly string[]): boolean {
  if (!tokens.sees(keywords)) return false;
  if (tokens.sees("$", 1)) return true;
  const isInfix = tokens.sees(["is", "in", "has"], 1) && tokens.peek(2).kind === "name";
  return tokens.peek(1).kind === "name" && tokens.peek(2).kind !== "string" && !isInfix;
}

const declarerWords = [...declarers.keys()];

export function seesDeclaration(parser: Parser): boolean {
  return seesKeyword(parser, declarerWords);
}

/** `const substanceOnly species A in cell = 3, $B` */
export function readDeclaration(parser: Parser): void {
  const { tokens } = parser;
  let said: Pick<Entry, "kind" | "fixed" | "substanceOnly"> = {};
  while (seesDeclaration(parser)) {
    said = { ...said, ...declarers.get(tokens.next().text.toLowerCase()) };
  }
  const { kind, ...flags } = said;
  do {
    tokens.skipNewlines();
    const subject = parser.readSubject();
    parser.emit((instance) => {
      Object.assign(instance.entry(subject, kind), flags);
      instance.declare(subject);
    });
    readDefinition(parser, subject);
  } while (tokens.accept(","));
}

/** What may follow a name: `= 1`, `:= x`, `' = -x` or `has unit`. False if none of them does. */
export function readDefinition(parser: Parser, subject: Subject): boolean {
  const { tokens } = parser;
  const hasUnit = skipUnit(parser);
  const sign = tokens.accept(["=", ":=", "'"]) ?? (tokens.sees("=", 1) && tokens.accept(":"));
  if (!sign) return hasUnit;
  if (sign.text === "'" || sign.text === ":") tokens.expect("=");
  const syntax = parser.readOptionalMath();
  skipUnit(parser);
  parser.emit((instance) => {
    const entry = instance.declare(subject);
    const bound = syntax && instance.bind(syntax, instance.mention(subject));
    if (sign.text === "'") entry.rate = bound;
    else entry.value = bound && { ...bound, isRule: sign.text !== "=" };
  });
  return true;
}

function skipUnit(parser: Parser): boolean {
  if (!parser.tokens.accept("has")) return false;
  parser.readMath();
  return true;
}

/** `unit substance = 1e-3 mole`. Units convert nothing; they tell of moles, and of the time. */
export function readUnit(parser: Parser): void {
  const { tokens, units, module } = parser;
  tokens.next();
  const { text: name } = tokens.expectName();
  if (!tokens.accept("=")) return;
  const multiplier = tokens.peek().kind === "number" ? Number(tokens.next().text) : 1;
  tokens.accept("*");
  const base = tokens.peek().kind === "name" ? tokens.next().text : "";
  const size = parser.atStatementEnd() ? (units.get(base) ?? { seconds: secondsIn(base) }) : {};
  const [moles, seconds] = [size.moles, size.seconds].map((each) => each && multiplier * each);
  units.set(name, { moles, seconds });
  if (name === "substance" || name === "extent") module.molesPerUnit = moles;
  if (name === "time_unit" || name === "time") module.secondsPerUnit = seconds;
  parser.skipStatement();
}

/** Properties that annotate, draw or state an uncertainty, and leave the dynamics as they are. */
const descriptive = new Set(
  (
    "sboterm notes name created modified layout autolayout style position pos x y size width " +
    "height color fill fillcolor linecolor linewidth linethickness strokecolor strokewidth shape " +
    "font fontcolor fontsize fontname fontstyle fontweight fontfamily centroid species_end " +
    "rxn_end b1 b2 mean standarddeviation stdev coefficientofvariation kurtosis median mode " +
    "samplesize skewness standarderror variance confidenceinterval credibleinterval " +
    "interquartilerange range distribution externalparameter"
  ).split(" "),
);
const dynamic = ["delay", "consuming", "conversionFactor"];

/** Whether the next name is `thing.property`, and not a name inside a submodule. */
export function seesProperty({ tokens, module }: Parser): boolean {
  const { kind, text } = tokens.peek();
  if (kind !== "name" || !text.includes(".")) return false;
  return !module.holderOf(text) || text.toLowerCase().endsWith(".sboterm");
}

export function readProperty(parser: Parser): void {
  const { tokens } = parser;
  const token = tokens.next();
  const parts = token.text.split(".");
  if (parts.slice(1).some((part) => descriptive.has(part.toLowerCase()))) {
    if (!dynamic.includes(parts[parts.length - 1])) return parser.skipStatement();
  }
  const property = parts.pop() as string;
  const owner = parser.checkPath({ ...token, text: parts.join(".") });
  if (!dynamic.includes(property)) {
    const suggestion = didYouMean(property, [...dynamic, "sboTerm"]);
    const reason = `"${owner.text}" is not a submodule, and "${property}" is not a known property.`;
    throw parser.error(reason + suggestion, token);
  }
  if (!tokens.accept(":=")) tokens.expect("=");
  if (property === "conversionFactor") {
    const factor = parser.readName();
    if (owner.text === "model") {
      return parser.emit((instance) => (instance.conversionFactor = instance.entry(factor)));
    }
    return parser.emit((instance) => {
      instance.entry(owner, "species").conversionFactor = instance.entry(factor);
    });
  }
  const value = property === "delay" ? parser.readMath() : parser.readTruth();
  parser.emit((instance) => {
    const entry = instance.entry(owner);
    if (typeof value === "boolean") entry.consuming = value;
    else entry.delay = instance.bind(value);
  });
}
