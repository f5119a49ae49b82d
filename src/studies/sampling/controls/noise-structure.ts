// How the noise of a network's reactions enters its state.
import { ruleTest } from "../../../compiler/schedule.js";
import { readsTime } from "../../../model/analysis/dependencies.js";
import { type Change, meanChanges } from "../../../model/effects.js";
import type { Network } from "../../../model/network.js";

export interface NoiseStructure {
  speciesCount: number;
  /** By reaction, what a firing does at once. A burst counts with its mean. */
  jumps: Change[][];
  /** See `Controls`. */
  steady: boolean[];
  /** The sums of martingales that get a constant weight: one for each species, and for each delayed reaction. */
  sums: { reaction: number; amount: number }[][];
}

export function noiseStructureOf({ reactions, species, variables }: Network): NoiseStructure {
  const sums: NoiseStructure["sums"] = species.map(() => []);
  reactions.forEach((effect, reaction) => {
    if (effect.delay) sums.push([{ reaction, amount: 1 }]);
    else
      for (const { species, amount } of meanChanges(effect))
        sums[species].push({ reaction, amount });
  });
  const readsRule = ruleTest(variables);
  return {
    speciesCount: species.length,
    jumps: reactions.map((effect) => meanChanges(effect, "start")),
    steady: reactions.map(({ propensity }) => !readsTime(propensity) && !readsRule(propensity)),
    sums: sums.filter(({ length }) => length > 0),
  };
}

/** A delayed event is under way where no pilot records it, so no fitted level can stand for the future. */
export function hasHiddenState({ events }: Network): boolean {
  return events.some(({ delay }) => delay);
}
