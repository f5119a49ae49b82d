// Finds what a network holds beyond plain reactions, which a method must support or refuse.
import type { Network, NetworkEvent } from "../network.js";
import { readsState, readsTime } from "./dependencies.js";

/** What a network may hold beyond plain reactions, in the words that a refusal uses. */
export const featureWords = {
  "timed-events": "events at set times",
  "state-events": "events that depend on the state",
  "scheduled-events": "delayed or prioritised events",
  "time-dependent-rates": "rates that depend on time",
  delays: "delayed reactions",
  "rate-rules": "rate rules",
  "drawn-events": "random draws in events",
  "drawn-delays": "delays that are drawn at random",
  bursts: "stoichiometries that are drawn at random",
} as const;

export type Feature = keyof typeof featureWords;

export const allFeatures = Object.keys(featureWords) as Feature[];

/** The features that a network has, each with the name of the first thing that has it. */
export function featuresOf({ events, reactions, variables }: Network): Map<Feature, string> {
  const isScheduled = (event: NetworkEvent): boolean => Boolean(event.delay ?? event.priority);
  const examples = {
    "timed-events": events.find((event) => !readsState(event.trigger)),
    "state-events": events.find((event) => readsState(event.trigger)),
    "scheduled-events": events.find(isScheduled),
    "time-dependent-rates": reactions.find((reaction) => readsTime(reaction.law)),
    delays: reactions.find((reaction) => reaction.delay),
    "rate-rules": variables.find((variable) => variable.rate),
    "drawn-events": events.find((event) => event.draws),
    "drawn-delays": reactions.find((reaction) => reaction.delay?.draws),
    bursts: reactions.find((reaction) => reaction.bursts),
  };
  return new Map(
    allFeatures.flatMap((feature) => {
      const example = examples[feature];
      return example ? [[feature, example.name]] : [];
    }),
  );
}

/**
 * Finer distinctions within the features above. Whether a network has one shows only once a backend
 * has compiled it, so that backend reports it, and the catalogue's tables leave it out.
 */
export const finerFeatureWords = {
  /** Any formula that moves between breakpoints, in an event too. Only WebGPU reports it. */
  "smooth-formulas": "formulas that vary with time",
  /** A rate that moves between breakpoints, unlike one that is constant in pieces. */
  "smooth-rates": "rates that vary with time",
  /** Such as `time > X`. Only the JavaScript backend reports it. */
  "state-switches": "a condition that mixes time with the state",
} as const;

export type FinerFeature = keyof typeof finerFeatureWords;

export function isFeature(name: string): name is Feature {
  return name in featureWords;
}
