import { infer, parseModel, paths } from "../../src/node/index.js";
import { RandomStream } from "../../src/numerics/random/stream.js";
import { inferenceRows } from "../../test/support/inference-figures.js";
import { figuresCase } from "../figures.js";
import type { Case, Suite } from "../suite.js";

const decay = parseModel("X -> ; k*X; X = 30; k = 1");
const times = [0.5, 1, 2];
const NOISE = 2;

/** The share of the posterior that lies below the rate that made the data. */
async function rankOfTruth(seed: number): Promise<number> {
  const random = new RandomStream().reset(seed, 0, 0);
  const truth = Math.exp(0.5 * random.normal());
  const columns = { X: [] as number[] };
  for await (const { observables } of paths(decay, { times, set: { k: truth }, paths: 1, seed })) {
    columns.X = Array.from(observables[0].values, (count) => count + NOISE * random.normal());
  }
  const { samples } = await infer(decay, {
    data: { times, columns },
    prior: { k: "lognormal(0,0.5)" },
    noise: `gaussian(${NOISE})`,
    ...{ sampler: "particle-mcmc", chains: 4, particles: 16, burnIn: 50, samples: 400 },
    ...{ backend: "cpu", threads: 1, seed: seed + 2 ** 32 },
  });
  return samples.reduce((sum, { weight, values }) => sum + (values[0] < truth ? weight : 0), 0);
}

const source = "None: ranks are uniform";
const FIFTHS = [0, 1, 2, 3, 4];

/** With parameters from the prior and data from the model, the truth's rank is uniform. */
const calibration: Case = figuresCase(
  "particle-mcmc is calibrated",
  FIFTHS.map((fifth) => ({
    source,
    what: `particle-mcmc: share of ranks in fifth ${fifth + 1}`,
    published: 0.2,
  })),
  {
    paths: 300,
    async measure({ paths: count, seed }) {
      const ranks: number[] = [];
      for (let trial = 0; trial < count; trial++) ranks.push(await rankOfTruth(1e6 * seed + trial));
      return FIFTHS.map((fifth) => ({
        value: ranks.filter((rank) => Math.min(4, Math.floor(5 * rank)) === fifth).length / count,
        standardError: Math.sqrt((0.2 * 0.8) / count),
      }));
    },
  },
);

export const inference: Suite = {
  name: "inference",
  cases: () => [
    ...inferenceRows.flatMap(({ title, source, backends, figures, paths, measure }) =>
      backends.map((backend) =>
        figuresCase(
          `${title}, ${backend}`,
          figures.map(([what, published, error]) => ({
            source,
            what: `${title}, ${backend}: ${what}`,
            published,
            publishedError: error || undefined,
          })),
          { paths, measure: (draw) => measure({ ...draw, backend }) },
        ),
      ),
    ),
    calibration,
  ],
};
