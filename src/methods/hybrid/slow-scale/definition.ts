// Defines `slow-scale`, the slow-scale stochastic simulation algorithm.
import { flag, positive, reactionNames } from "../../../options/kinds.js";
import { defineMethod } from "../../define.js";

const options = {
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
};

export const slowScale = defineMethod("slow-scale", {
  family: "stiff leap",
  summary: "Fires only the slow reactions, at their means over the equilibrium of the fast ones",
  paper: "Cao, Gillespie and Petzold 2005",
  bias: "slow-scale",
  amounts: "whole",
  options,
  support: { cpu: [] },
  cost: "event",
  order: () => Infinity,
  skipsFastFirings: true,
  kernel: ({ fast, partialEquilibrium = false, separation }) => ({
    fast,
    partialEquilibrium,
    separation,
  }),
});
