import { allFeatures, type Feature } from "../../model/features.js";
import { defineMethod } from "./entry.js";
import { oneOf } from "./kinds.js";

const exact = { family: "exact", bias: "none", amounts: "whole" } as const;

const onLanes: Feature[] = ["timed-events", "state-events", "time-dependent-rates"];

export const direct = defineMethod({
  ...exact,
  name: "direct",
  summary: "Draws the next firing from the total propensity; the fastest on small networks",
  paper: "Gillespie 1977",
  options: {
    delayAlgorithm: {
      placeholder: "NAME",
      help: "how delayed reactions are run: rejection (the default), direct or next-reaction",
      kind: oneOf(["rejection", "direct", "next-reaction"]),
    },
  },
  support: { cpu: allFeatures, gpu: [...onLanes, "delays"] },
  supportWith({ delayAlgorithm = "rejection" }) {
    return delayAlgorithm === "rejection" ? this.support : { cpu: allFeatures, gpu: onLanes };
  },
  kernel: ({ delayAlgorithm = "rejection" }) => ({ name: "direct", delayAlgorithm }),
});

export const exactMethods = [
  direct,
  defineMethod({
    ...exact,
    name: "next-reaction",
    summary: "Keeps each reaction's firing time in a heap; suits large, sparse networks",
    paper: "Gibson and Bruck 2000",
    options: {},
    support: { cpu: allFeatures },
    kernel: () => ({ name: "next-reaction" }),
  }),
  defineMethod({
    ...exact,
    name: "modified-next-reaction",
    summary: "Runs each reaction on its own internal clock, with one random number a firing",
    paper: "Anderson 2007",
    options: {},
    support: { cpu: allFeatures },
    kernel: () => ({ name: "modified-next-reaction" }),
  }),
] as const;
