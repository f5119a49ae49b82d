import { defineMethod } from "../../definition.js";
import { flag, positive, reactionNames } from "../../../options/kinds.js";

export const slowScale = defineMethod({
  name: "slow-scale",
  family: "stiff leap",
  summary: "Fires only the slow reactions, at their means over the equilibrium of the fast ones",
  paper: "Cao, Gillespie and Petzold 2005",
  bias: "slow-scale",
  amounts: "whole",
  options: {
    fast: {
      placeholder: "LIST",
      help: "the fast reactions, such as bind,unbind; default: those that a pilot finds",
      kind: reactionNames,
    },
    partialEquilibrium: {
      help: "take slow rates at the fast pairs' fixed point, which is biased at low counts",
      kind: flag,
    },
    separation: {
      placeholder: "R",
      help: "refuse if the fast relaxation time passes this share of the wait for a slow event",
      kind: positive,
      fallback: 0.1,
    },
  },
  support: { cpu: [] },
  kernel: ({ fast, partialEquilibrium = false, separation }) => ({
    name: "slow-scale",
    fast,
    partialEquilibrium,
    separation,
  }),
});
