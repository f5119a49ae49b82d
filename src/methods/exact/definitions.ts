import { allFeatures, type Feature } from "../../model/analysis/features.js";
import type { PathKernel } from "../kernels.js";
import { defineMethod, type MethodDefinition } from "../definition.js";
import { oneOf, whole } from "../../options/kinds.js";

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

const onCpu = { ...exact, support: { cpu: allFeatures } } as const;

/** A method of the CPU that has no options. */
function plain(
  kernel: PathKernel,
  paper: string,
  summary: string,
): MethodDefinition<Record<never, never>> {
  return { ...onCpu, name: kernel.name, summary, paper, options: {}, kernel: () => kernel };
}

export const exactMethods = [
  direct,
  plain(
    { name: "first-reaction" },
    "Gillespie 1976",
    "Draws a wait for every reaction and fires the first; simple, and the slowest",
  ),
  defineMethod({
    ...onCpu,
    name: "first-family",
    summary: "Draws a wait for every family of reactions, then searches the first family",
    paper: "Gillespie 2007",
    options: {
      families: {
        placeholder: "N",
        help: "how many families; default: the square root of the number of reactions",
        kind: whole(1),
      },
    },
    kernel: ({ families }) => ({ name: "first-family", families }),
  }),
  plain(
    { name: "optimized-direct" },
    "Cao, Li and Petzold 2004",
    "Searches in the order that a pilot finds; suits a few busy reactions among many",
  ),
  plain(
    { name: "sorting-direct" },
    "McCollum et al. 2006",
    "Moves each reaction that fires up the search; follows a changing load",
  ),
  plain(
    { name: "logarithmic-direct" },
    "Li and Petzold 2006",
    "Bisects partial sums; its cost does not depend on the order of the reactions",
  ),
  plain(
    { name: "next-reaction" },
    "Gibson and Bruck 2000",
    "Keeps each reaction's firing time in a heap; suits large, sparse networks",
  ),
  plain(
    { name: "modified-next-reaction" },
    "Anderson 2007",
    "Runs each reaction on its own internal clock, with one random number a firing",
  ),
  plain(
    { name: "composition-rejection" },
    "Slepoy, Thompson and Plimpton 2008",
    "Groups the reactions by the size of their rates, and picks one in constant time",
  ),
  plain(
    { name: "rejection" },
    "Thanh, Priami and Zunino 2014",
    "Draws from bounds that seldom need updating; the fastest on large networks",
  ),
  plain(
    { name: "next-subvolume" },
    "Elf and Ehrenberg 2004",
    "Keeps each voxel's next event in a heap; for a model on a --grid",
  ),
  defineMethod({
    ...onCpu,
    name: "er-leap",
    summary: "Accepts many events at once, exactly; wins where every reactant is plentiful",
    paper: "Mjolsness et al. 2009",
    options: {
      leapEvents: {
        placeholder: "L",
        help: "the events in one leap; default: chosen from the counts",
        kind: whole(1, 2 ** 16),
      },
    },
    kernel: ({ leapEvents }) => ({ name: "er-leap", leapEvents }),
  }),
] as const;
