// Splits a BioNetGen .net file into its blocks, lines and fields.
import { didYouMean } from "../../model/wording.js";
import { plainSigns } from "../decode-text.js";
import type { Source } from "../source.js";

/** A part of the source. */
export interface Field {
  text: string;
  at: number;
}

const read = ["parameters", "functions", "species", "reactions", "groups"] as const;

/** What a network was generated from, which some versions of BioNetGen repeat beside it. */
const passedOver = [
  ...["molecule types", "molecules", "seed species", "observables", "reaction rules"],
  ...["compartments", "energy patterns", "population types", "population maps"],
  ...["reactions text", "actions", "protocol"],
];

export type Blocks = Record<(typeof read)[number], Field[]>;

/** The lines of each block of a network, without comments. */
export function readBlocks(source: Source): Blocks {
  const blocks = new Map<string, Field[]>();
  let open: { name: string; at: number; lines: Field[] } | undefined;
  let stray: Field | undefined;
  for (const line of linesOf(source)) {
    const [, keyword, title] = /^(begin|end)\s+(\w[\w\s]*)$/i.exec(line.text) ?? [];
    const name = title?.toLowerCase().replace(/[\s_]+/g, " ");
    if (name === "model") continue;
    if (!keyword) {
      if (open) open.lines.push(line);
      else if (!/^(substanceUnits|version|setOption)\b/.test(line.text)) stray ??= line;
    } else if (open) {
      if (keyword.toLowerCase() !== "end" || name !== open.name) break;
      open = undefined;
    } else {
      checkOpening(line, name, source);
      if (blocks.has(name)) throw source.error(line.at, `There is already a block "${name}".`);
      open = { name, at: line.at, lines: [] };
      blocks.set(name, open.lines);
    }
  }
  if (open) throw source.error(open.at, `This block is never closed by "end ${open.name}".`);
  checkReactions(blocks, source);
  if (stray) throw source.error(stray.at, `This line stands outside every block.`);
  return Object.fromEntries(read.map((name) => [name, blocks.get(name) ?? []])) as Blocks;
}

function checkOpening({ text, at }: Field, name: string, source: Source): void {
  if (/^end/i.test(text)) throw source.error(at, `This "end" closes no block.`);
  const known = [...read, ...passedOver];
  if (known.includes(name)) return;
  throw source.error(at, `A network has no block "${name}".${didYouMean(name, known)}`);
}

/** A rule file may also call its block of rules "reactions". */
function checkReactions(blocks: Map<string, Field[]>, source: Source): void {
  const reactions = blocks.get("reactions");
  if (reactions && !reactions[0]?.text.includes("->")) return;
  const rules = reactions ?? blocks.get("reaction rules") ?? blocks.get("seed species");
  if (!rules) {
    throw source.error(source.text.length, `There is no "begin reactions". Is the file cut off?`);
  }
  throw source.error(
    rules[0]?.at ?? 0,
    `This is a BioNetGen rule file (.bngl), not a network. Add generate_network({overwrite=>1}) ` +
      `at its end, run "bionetgen run -i" or BNG2.pl on it, and give the .net file that it writes.`,
  );
}

/** A backslash continues a line. Comments become spaces, so that every offset is kept. */
function* linesOf(source: Source): Generator<Field> {
  const blank = (text: string): string => " ".repeat(text.length);
  const text = plainSigns(source.text)
    .replace(/#.*/g, blank)
    .replace(/\\[^\S\n]*\n/g, blank);
  for (const { 0: line, index } of text.matchAll(/\S.*/g))
    yield { text: line.trimEnd(), at: index };
}

/** The words of a line, of which there must be as many as `layout` names. */
export function fieldsOf(line: Field, layout: string[], source: Source): Field[] {
  const fields = Array.from(line.text.matchAll(/\S+/g), ({ 0: text, index }) => ({
    text,
    at: line.at + index,
  }));
  if (fields.length >= layout.length && /^\d+$/.test(fields[0].text)) return fields;
  throw source.error(line.at, `Expected ${layout.join(", ")}.`);
}

/** The rest of a line, from one of its fields. */
export function restOf(line: Field, from: Field): Field {
  return { text: line.text.slice(from.at - line.at), at: from.at };
}
