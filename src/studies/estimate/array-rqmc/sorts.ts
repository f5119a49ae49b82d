// `--sort`, from its text to the kernel's terms and back.
import type { ChainSort } from "../../../methods/population/array/definition.js";
import { OptionError } from "../../../model/errors.js";
import type { Network } from "../../../model/network.js";
import { didYouMean } from "../../../model/wording.js";
import { textWhere } from "../../../options/kinds.js";

export const HORIZON: ChainSort = { name: "horizon" };

const sortNames = ["auto", "look-ahead", "horizon", "regression", "hilbert"] as const;

type SortText = (typeof sortNames)[number] | `species:${string}` | `batch:${string}`;

const MOST_BATCH_SPECIES = 8;

const sortKind = textWhere<SortText>(
  `one of ${sortNames.join(", ")}, species:A or batch:A,B`,
  (text) => sortNames.some((name) => name === text) || /^(species:[^,]+|batch:.+)$/.test(text),
);

export const sortOption = {
  placeholder: "SORT",
  help: `how the chains are put in order before a leap: ${sortKind.expected}`,
  kind: { ...sortKind, choices: sortNames },
  fallback: "auto" as const,
};

function speciesNamed(name: string, { species }: Network): number {
  const names = species.map((each) => each.name);
  if (names.includes(name)) return names.indexOf(name);
  throw new OptionError(
    `--sort names "${name}", which is no species that a reaction changes.${didYouMean(name, names)}`,
  );
}

/** Undefined for "auto". */
export function sortOf(text: SortText, network: Network): ChainSort | undefined {
  const name = sortNames.find((each) => each === text);
  if (name) return name === "auto" ? undefined : { name };
  const names = text.slice(text.indexOf(":") + 1).split(",");
  const species = names.map((each) => speciesNamed(each.trim(), network));
  if (new Set(species).size < species.length || species.length > MOST_BATCH_SPECIES) {
    throw new OptionError(`--sort batch takes up to ${MOST_BATCH_SPECIES} species, each once.`);
  }
  return { name: "batch", species };
}

export function sortText(sort: ChainSort, { species }: Network): string {
  if (sort.name !== "batch") return sort.name;
  const names = sort.species.map((index) => species[index].name);
  return `${names.length === 1 ? "species" : "batch"}:${names.join(",")}`;
}
