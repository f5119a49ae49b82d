// Lists a model's random draws for `check`.
import { type Draw, drawInWords, drawsOfEvent, typicalEvaluator } from "../../model/draws.js";
import { startingScope } from "../../model/network.js";
import type { Prepared } from "../../model/preparation/prepare.js";
import { families } from "../../numerics/distributions/families.js";
import { meanOfVariate } from "../../numerics/distributions/variates.js";
import type { ListedDraw } from "../../results/types.js";
import { figure } from "../report.js";

function entryOf(
  place: ListedDraw["place"],
  name: string,
  { distribution, values }: { distribution: Draw["distribution"]; values: number[] },
): ListedDraw {
  const mean = figure(meanOfVariate(families[distribution], values));
  return { place, name, distribution: drawInWords(distribution, values), mean };
}

/** Their operands are those at the start. */
export function listedDraws({ network, parameterSet, startDraws }: Prepared): ListedDraw[] {
  const start = startingScope(network, parameterSet);
  const listed = (place: ListedDraw["place"], name: string, draws: Draw[] = []): ListedDraw[] => {
    if (draws.length === 0) return [];
    const evaluate = typicalEvaluator(draws, start);
    return draws.map(({ distribution, operands }) =>
      entryOf(place, name, { distribution, values: operands.map(evaluate) }),
    );
  };
  return [
    ...startDraws.map((draw) => entryOf("initial value", draw.owner, draw)),
    ...network.reactions.flatMap(({ name, delay, bursts = [] }) => [
      ...listed("delay", name, delay?.draws),
      ...bursts.flatMap(({ draws }) => listed("stoichiometry", name, draws)),
    ]),
    ...network.events.flatMap((event) => listed("event", event.name, drawsOfEvent(event))),
  ];
}
