// Antimony's reactions and interactions.
import type { Token } from "../formula/tokens.js";
import type { ModuleInstance, ReactionTerm } from "./instance.js";
import {
  atStatementEnd,
  count,
  emit,
  entryOf,
  readCompartment,
  type ParserState,
  readName,
  readOptionalMath,
  type Subject,
} from "./module.js";

interface TermSyntax {
  species: Subject;
  stoichiometry: number | Token;
}

const arrows = ["->", "=>"];

/** Whether a reaction or an interaction comes next, with no label or after its label. */
export function seesReaction({ tokens }: ParserState): boolean {
  if (tokens.sees(arrows)) return true;
  const start = tokens.sees("$") ? 1 : 0;
  const { kind } = tokens.peek(start);
  if (kind === "name" && tokens.sees([...arrows, "+", "-"], start + 1)) return true;
  if (kind !== "name" && kind !== "number") return false;
  const species = tokens.sees("$", 1) ? 2 : 1;
  const follows = kind === "number" || tokens.sees([...arrows, "+"], species + 1);
  return tokens.peek(species).kind === "name" && follows;
}

export function readReaction(parser: ParserState, label?: Subject): void {
  const { tokens } = parser;
  const { at } = tokens.peek();
  const reactants = tokens.sees(arrows) ? [] : readSide(parser);
  if (tokens.sees("-") && tokens.sees(["|", "o", "("], 1)) {
    return readInteraction(parser, reactants);
  }
  if (tokens.sees("-") && tokens.sees("-", 1) && !tokens.sees(">", 2)) throw strandError(parser);
  const arrow = tokens.accept(arrows);
  if (!arrow) throw tokens.unexpected(`"+", "->" or "=>"`);
  const products = atStatementEnd(tokens) ? [] : readSide(parser);
  if (!atStatementEnd(tokens)) throw tokens.unexpected(`"+", or ";" and the rate law`);
  const law = tokens.accept(";") && readOptionalMath(parser);
  const compartment = readCompartment(parser) ?? label?.compartment;
  count(parser, 1, 0);
  emit(parser, (instance) => {
    const subject = label ?? { kind: "name", text: instance.freshName("_J"), at, fixed: false };
    const entry = entryOf(instance, { ...subject, compartment }, "reaction");
    if (entry.reaction && entry.instance === instance) {
      const reason = `There is already a reaction "${subject.text}". Give each its own name.`;
      throw tokens.source.error(subject.at, reason);
    }
    entry.reaction = {
      reactants: reactants.map((term) => termOf(term, instance)),
      products: products.map((term) => termOf(term, instance)),
      reversible: arrow.text === "->",
    };
    if (law) entry.value = instance.bind(law);
  });
}

export function strandError({ tokens }: ParserState): Error {
  const reason = `DNA strands ("--") are not supported. Write each gene's rate law out.`;
  return tokens.source.error(tokens.peek().at, reason);
}

/** `I -| J0` only documents a rate law, unless it also gives one. */
function readInteraction(parser: ParserState, actors: TermSyntax[]): void {
  const { tokens } = parser;
  tokens.next();
  tokens.next();
  const target = readName(parser, "the reaction that is acted on");
  const law = tokens.accept(";") && readOptionalMath(parser);
  emit(parser, (instance) => {
    actors.forEach(({ species }) => entryOf(instance, species));
    if (law) instance.entry(target).value = instance.bind(law);
  });
}

function readSide(parser: ParserState): TermSyntax[] {
  const terms = [readTerm(parser)];
  while (parser.tokens.accept("+")) terms.push(readTerm(parser));
  return terms;
}

function readTerm(parser: ParserState): TermSyntax {
  const { tokens } = parser;
  const sign = tokens.sees("-") && tokens.peek(1).kind === "number" && tokens.next() ? -1 : 1;
  const { kind } = tokens.peek();
  let stoichiometry: TermSyntax["stoichiometry"] = 1;
  if (kind === "number") {
    stoichiometry = sign * Number(tokens.next().text);
  } else if (kind === "name" && (tokens.peek(1).kind === "name" || tokens.sees("$", 1))) {
    stoichiometry = readName(parser);
  }
  const fixed = tokens.accept("$") !== undefined;
  return { species: { ...readName(parser, "a species"), fixed }, stoichiometry };
}

function termOf({ species, stoichiometry }: TermSyntax, instance: ModuleInstance): ReactionTerm {
  return {
    species: entryOf(instance, species, "species"),
    stoichiometry:
      typeof stoichiometry === "number"
        ? stoichiometry
        : instance.bind({ kind: "name", name: stoichiometry.text, at: stoichiometry.at }),
  };
}
