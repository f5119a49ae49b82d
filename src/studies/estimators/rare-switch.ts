// No sample shows what follows from a reaction that fired on none of its paths. The worst case can
// be told from the network: a rare reaction that alone brings in a species, as a gene's switch does.
import type { Job } from "../../methods/batch.js";
import { slotsRead } from "../../model/dependencies.js";
import type { Warning } from "../../model/errors.js";
import { containing, evaluator, type Expression } from "../../model/expression.js";
import { PLENTY } from "../../model/kinetics.js";
import { type Reaction, scopeOfRow } from "../../model/network.js";

/** With fewer firings than this to expect in all, a run may well have had none. */
const FEW_FIRINGS = 5;
const MOST_REACTIONS = 500;

function varyingApartFromCounts(): (formula: Expression) => boolean {
  return containing(({ kind }) => kind === "time" || kind === "variable");
}

function productsOf({ changes }: Reaction): number[] {
  return changes.filter(({ amount }) => amount > 0).map(({ species }) => species);
}

/** The species that these reactions, and events, can come to make. */
function madeBy(reactions: Reaction[], { network, rows }: Job): Set<number> {
  const start = scopeOfRow(network, rows);
  const assigned = network.events.flatMap(({ assignments }) =>
    assignments.map(({ target }) => target),
  );
  const made = new Set(assigned.filter(({ kind }) => kind === "species").map(({ index }) => index));
  const mayVary = varyingApartFromCounts();
  for (let known = -1; known < made.size;) {
    known = made.size;
    const species = start.species.map((count, at) => (made.has(at) ? count + PLENTY : count));
    const [atStart, later] = [evaluator(start), evaluator({ ...start, species })];
    const able = reactions.filter(
      ({ propensity }) => mayVary(propensity) || atStart(propensity) > 0 || later(propensity) > 0,
    );
    able.flatMap(productsOf).forEach((product) => made.add(product));
  }
  return made;
}

export function rareSwitchWarnings(job: Job, paths: number): Warning[] {
  const { network, rows, times } = job;
  if (network.reactions.length > MOST_REACTIONS) return [];
  const start = scopeOfRow(network, rows);
  const evaluate = evaluator(start);
  const chanceOf = ({ propensity }: Reaction): number =>
    evaluate(propensity) * times[times.length - 1];
  const mayVary = varyingApartFromCounts();
  const isRare = (reaction: Reaction): boolean =>
    !mayVary(reaction.propensity) &&
    chanceOf(reaction) > 0 &&
    chanceOf(reaction) * paths < FEW_FIRINGS;
  if (!network.reactions.some(isRare)) return [];

  const made = madeBy(
    network.reactions.filter((reaction) => !isRare(reaction)),
    job,
  );
  const found = network.reactions
    .filter(isRare)
    .find(
      (reaction) =>
        slotsRead([reaction.propensity], "species").every((species) => !made.has(species)) &&
        productsOf(reaction).some((species) => start.species[species] === 0 && !made.has(species)),
    );
  if (!found) return [];
  const message =
    `Reaction "${found.name}" fires on about one path in ${(1 / chanceOf(found)).toPrecision(1)}, so ` +
    `the interval may leave out what follows from it. If that matters, give --paths ` +
    `${(100 / chanceOf(found)).toPrecision(1)} or more.`;
  return [{ code: "rare-reaction", message }];
}
