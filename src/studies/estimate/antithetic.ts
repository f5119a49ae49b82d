// Antithetic pairs of exact paths. Maginnis, West and Dullerud 2019, Bulletin of Mathematical
// Biology.
//
// 1. Divide each reaction's unit-rate Poisson process into blocks, as long as the firings that a
//    pilot expects.
// 2. In a pair, draw the two counts of each block from the uniforms u and 1 - u, so that one is
//    high where the other is low.
// 3. Halve a block `depth` times, and split its counts by antithetic binomials. Depth 0 is the
//    paper's endpoint method.
// 4. A replicate is the mean of a pair's two paths, each of which is exact.
//
// This file chooses the blocks. The kernel `antithetic` does steps 2 to 4.
import {
  antithetic as antitheticKernel,
  type AntitheticKernel,
} from "../../methods/coupled/antithetic/definition.js";
import { OptionError } from "../../model/errors.js";
import { doubled } from "../../model/transforms/combine.js";
import { numberWhere, whole } from "../../options/kinds.js";
import type { Settings } from "../../options/table.js";
import { termOf } from "../sampling/allocation.js";
import { type Plan, planOf } from "../sampling/plan.js";
import { PILOT_REPLICATES, type Sampler } from "../sampling/sampler.js";
import { countingGroups } from "../setup/jobs.js";
import { defineEstimator } from "./estimator.js";

/** A shorter part of a block is mostly empty, and a longer block has too many firings to halve in f32. */
const LEAST_LEAF = 2.5;
const LONGEST_HALVED_BLOCK = 64;
const USUAL_DEPTH = 3;

const COUNTING_PATHS = 16;

const options = {
  blockLength: {
    placeholder: "N",
    help: "the firings of a reaction to expect in one mirrored block; default: from a pilot",
    kind: numberWhere("a number from 0.1 to 10000", (value) => value >= 0.1 && value <= 1e4),
  },
  depth: {
    placeholder: "L",
    help: "how often a block is halved: 0 is the endpoint method; default: up to 3",
    kind: whole(0, 6),
  },
};

async function meanFirings(sampler: Sampler): Promise<number[]> {
  const names = sampler.job.network.reactions.map(({ name }) => name);
  const singly = names.map((_, at) => [at]);
  const { job, counts } = countingGroups(sampler.job, singly, names);
  const observables = names.map((name, at) => ({ name, value: counts[at] }));
  const variant = { network: { ...job.network, observables }, parameterSets: job.parameterSets };
  const { moments } = await sampler.pilot({ kernel: job.kernel, variant, count: COUNTING_PATHS });
  return Array.from(moments.mean.slice(-names.length));
}

/** A block should match a reaction's firings up to the horizon. */
async function blocksFor(
  sampler: Sampler,
  { blockLength, depth }: Settings<typeof options>,
): Promise<AntitheticKernel["blocks"]> {
  if (depth && (blockLength ?? 0) > LONGEST_HALVED_BLOCK) {
    throw new OptionError(
      `A block that is halved needs a --block-length of at most ${LONGEST_HALVED_BLOCK}.`,
    );
  }
  const lengths = blockLength
    ? sampler.job.network.reactions.map(() => blockLength)
    : (await meanFirings(sampler)).map((firings) =>
        Math.max(LEAST_LEAF, Math.min(firings, LONGEST_HALVED_BLOCK)),
      );
  return lengths.map((length) => {
    const halvings = length > LONGEST_HALVED_BLOCK ? 0 : Math.floor(Math.log2(length / LEAST_LEAF));
    return { length, depth: depth ?? Math.max(0, Math.min(USUAL_DEPTH, halvings)) };
  });
}

export const antithetic = defineEstimator({
  name: "antithetic",
  summary: "Pairs of exact paths that err in opposite ways; unbiased, for nearly linear outputs",
  paper: "Maginnis, West and Dullerud 2019",
  options,
  support: antitheticKernel.support,
  methods: ["direct"],
  refusesDraws: true,

  async plan({ sampler }, settings): Promise<Plan> {
    const { paths } = sampler.goal;
    if (paths !== undefined && (paths % 2 === 1 || paths < 4)) {
      throw new OptionError("Antithetic paths come in pairs, so --paths must be even, from 4 up.");
    }
    const blocks = await blocksFor(sampler, settings);
    const kernel: AntitheticKernel = { name: "antithetic", blocks };
    const plain = await sampler.plainBeside(paths ?? 0);
    const order = { kernel, variant: doubled(sampler.job), steps: 2 * plain.steps };
    const terms = [termOf(sampler, await sampler.pilot({ ...order, count: PILOT_REPLICATES }))];
    return planOf(sampler, terms, { estimator: "antithetic", bias: "none", plain });
  },
});
