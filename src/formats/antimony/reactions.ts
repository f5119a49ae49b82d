// Antimony's reactions and interactions.
import type { Token } from "../formula/tokens.js";
import type { ModuleInstance, ReactionTerm, Subject } from "./instance.js";
import type { Parser } from "./parser.js";

interface TermSyntax {
  species: Subject;
  stoichiometry: number | Token;
}

const arrows = ["->", "=>"];

/** Whether a reaction or an interaction comes next, with no label or after its label. */
export function seesReaction(parser: Parser): boolean {
  const { tokens } = parser;
  if (tokens.sees(arrows, Number(seesNothing(parser)))) return true;
  const start = tokens.sees("$") ? 1 : 0;
  const { kind } = tokens.peek(start);
  if (kind === "name" && tokens.sees([...arrows, "+", "-"], start + 1)) return true;
  if (kind !== "name" && kind !== "number") return false;
  const species = tokens.sees("$", 1) ? 2 : 1;
  const follows = kind === "number" || tokens.sees([...arrows, "+"], species + 1);
  return tokens.peek(species).kind === "name" && follows;
}

export function readReaction(parser: Parser, label?: Subject): void {
  const { tokens } = parser;
  const { at } = tokens.peek();
  const reactants = tokens.sees(arrows) ? [] : readSide(parser);
  if (tokens.sees("-") && tokens.sees(["|", "o", "("], 1)) {
    return readInteraction(parser, reactants);
  }
  if (tokens.sees("-") && tokens.sees("-", 1) && !tokens.sees(">", 2))
    throw parser.error(strandComplaint);
  const arrow = tokens.accept(arrows);
  if (!arrow) throw tokens.unexpected(`"+", "->" or "=>"`);
  const products = parser.atStatementEnd() ? [] : readSide(parser);
  if (!parser.atStatementEnd()) throw tokens.unexpected(`"+", or ";" and the rate law`);
  const law = tokens.accept(";") && parser.readOptionalMath();
  const compartment = parser.readCompartment() ?? label?.compartment;
  parser.count(1, 0);
  parser.emit((instance) => {
    const subject = label ?? { kind: "name", text: instance.freshName("_J"), at, fixed: false };
    const entry = instance.declare({ ...subject, compartment }, "reaction");
    if (entry.reaction && entry.instance === instance) {
      throw parser.error(
        `There is already a reaction "${subject.text}". Give each its own name.`,
        subject,
      );
    }
    entry.reaction = {
      reactants: reactants.map((term) => termOf(term, instance)),
      products: products.map((term) => termOf(term, instance)),
      reversible: arrow.text === "->",
    };
    if (law) entry.value = instance.bind(law);
  });
}

export const strandComplaint = `DNA strands ("--") are not supported. Write each gene's rate law out.`;

/** `I -| J0` only documents a rate law, unless it also gives one. */
function readInteraction(parser: Parser, actors: TermSyntax[]): void {
  const { tokens } = parser;
  tokens.next();
  tokens.next();
  const target = parser.readName("the reaction that is acted on");
  const law = tokens.accept(";") && parser.readOptionalMath();
  parser.emit((instance) => {
    actors.forEach(({ species }) => instance.declare(species));
    if (law) instance.entry(target).value = instance.bind(law);
  });
}

/** Papers write an empty side as 0 or ∅. */
function seesNothing({ tokens }: Parser): boolean {
  return tokens.sees(["0", "∅"]) && tokens.peek(1).kind !== "name" && !tokens.sees("$", 1);
}

function readSide(parser: Parser): TermSyntax[] {
  if (seesNothing(parser) && parser.tokens.next()) return [];
  const terms = [readTerm(parser)];
  while (parser.tokens.accept("+")) terms.push(readTerm(parser));
  return terms;
}

function readTerm(parser: Parser): TermSyntax {
  const { tokens } = parser;
  const sign = tokens.sees("-") && tokens.peek(1).kind === "number" && tokens.next() ? -1 : 1;
  const { kind } = tokens.peek();
  let stoichiometry: TermSyntax["stoichiometry"] = 1;
  if (kind === "number") {
    stoichiometry = sign * Number(tokens.next().text);
  } else if (kind === "name" && (tokens.peek(1).kind === "name" || tokens.sees("$", 1))) {
    stoichiometry = parser.readName();
  }
  const fixed = tokens.accept("$") !== undefined;
  return { species: { ...parser.readName("a species"), fixed }, stoichiometry };
}

function termOf({ species, stoichiometry }: TermSyntax, instance: ModuleInstance): ReactionTerm {
  return {
    species: instance.declare(species, "species"),
    stoichiometry:
      typeof stoichiometry === "number"
        ? stoichiometry
        : instance.bind({ kind: "name", name: stoichiometry.text, at: stoichiometry.at }),
  };
}
