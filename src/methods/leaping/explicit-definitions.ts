import { FEW_FIRINGS } from "./kernels.js";
import { defineMethod } from "../definition.js";
import { whole } from "../../options/kinds.js";
import {
  epsilon,
  fixedGrid,
  fixedStepOptions,
  leap,
  midpoint,
  onBoth,
  onCpu,
  stepControl,
  stepControlOptions,
  theta,
} from "./options.js";

export { fixedGrid, fixedStepOptions };

const explicit = { ...leap, family: "explicit leap" } as const;

export const explicitLeaps = [
  defineMethod({
    ...explicit,
    name: "tau",
    summary: "Fires Poisson numbers of every reaction in fixed steps; suits large counts",
    paper: "Gillespie 2001",
    options: fixedStepOptions,
    kernel: (settings, until) => ({ name: "tau", grid: fixedGrid(settings, until) }),
  }),
  defineMethod({
    ...explicit,
    name: "midpoint-tau",
    summary: "Takes the rates half way through each leap, which removes most of the mean's bias",
    paper: "Gillespie 2001",
    options: fixedStepOptions,
    kernel: (settings, until) => ({ name: "midpoint-tau", grid: fixedGrid(settings, until) }),
  }),
  defineMethod({
    ...explicit,
    name: "adaptive-tau",
    summary: "Chooses each leap, and takes exact steps where counts are small",
    paper: "Cao, Gillespie and Petzold 2006",
    options: {
      ...stepControlOptions,
      critical: {
        placeholder: "N",
        help: "a reaction that can fire fewer than N times does not leap; 10, or 0 by rule drift",
        kind: whole(0, 2 ** 30),
      },
    },
    kernel: ({ critical, ...control }) => ({
      name: "adaptive-tau",
      ...stepControl(control),
      critical: critical ?? (control.tauRule === "drift" ? 0 : FEW_FIRINGS),
    }),
  }),
  defineMethod({
    ...explicit,
    name: "k-alpha",
    summary: "Leaps over a chosen number of firings of the fastest reaction",
    paper: "Gillespie 2001",
    options: { ...stepControlOptions, midpoint },
    support: onCpu,
    kernel: ({ midpoint = false, ...control }) => ({
      name: "k-alpha",
      ...stepControl(control),
      midpoint,
    }),
  }),
  defineMethod({
    ...explicit,
    name: "r-leap",
    summary: "Leaps over a chosen number of firings in all, and is exact where that is one",
    paper: "Auger, Chatelain and Koumoutsakos 2006",
    options: { ...stepControlOptions, theta },
    kernel: ({ theta, ...control }) => ({
      name: "r-leap",
      ...stepControl(control, ["species", "propensity", "total"]),
      theta,
    }),
  }),
  defineMethod({
    ...explicit,
    name: "s-leap",
    summary: "Chooses each leap, draws its firings in all, and shares them out",
    paper: "Lipková, Arampatzis, Chatelain, Menze and Koumoutsakos 2019",
    options: { epsilon, theta },
    kernel: ({ epsilon, theta }) => ({ name: "s-leap", epsilon, theta }),
  }),
  defineMethod({
    ...explicit,
    name: "d-leap",
    summary: "Leaps with delayed reactions, whose completions it queues in batches",
    paper: "Bayati, Chatelain and Koumoutsakos 2009",
    options: { epsilon, ...fixedStepOptions },
    support: { cpu: [...onBoth.cpu, "delays"], gpu: [...onBoth.gpu, "delays"] },
    kernel: ({ epsilon, ...fixed }, until) => ({
      name: "d-leap",
      epsilon,
      step: (fixed.step ?? fixed.steps) && fixedGrid(fixed, until).step,
    }),
  }),
  defineMethod({
    ...explicit,
    name: "langevin",
    summary: "Takes real counts and normal noise; sound only where every reaction fires often",
    paper: "Gillespie 2000",
    bias: "diffusion",
    options: { ...fixedStepOptions, midpoint },
    kernel: ({ midpoint = false, ...fixed }, until) => ({
      name: "langevin",
      grid: fixedGrid(fixed, until),
      midpoint,
    }),
  }),
] as const;
