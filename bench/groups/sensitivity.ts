import { rounded } from "../../src/results/layout.js";
import { loadModel, sensitivity } from "../../src/node/index.js";
import { gene, oscillator } from "../cases.js";
import { timed } from "../clock.js";
import type { Group, Line } from "../group.js";
import { interleaved, median, medianRatio } from "../rounds.js";
import { pathsPerSecond, timeSimulate } from "../timing.js";

const PAIRS = 16_384;

/** Paths so few and short that the time goes on compiling. Each call compiles its networks afresh. */
async function manyParametersLine(): Promise<Line> {
  const model = await loadModel(oscillator.file);
  const options = { until: 0.02, observe: [oscillator.observe], paths: 64, threads: 1, seed: 1 };
  const [all, one] = await interleaved(
    ["all", "alphaA"].map((name) => async () => {
      const work = (): Promise<unknown> =>
        sensitivity(model, { ...options, backend: "cpu", parameter: [name] });
      return (await timed(work)).seconds;
    }),
  );
  return {
    name: `15 parameters, oscillator, short paths, cpu`,
    value: medianRatio(all, one),
    unit: "× one parameter",
    atMost: 7.5,
    detail: `${rounded(median(all), 2)} s and ${rounded(median(one), 2)} s, with all probes`,
  };
}

export const sensitivities: Group = {
  name: "sensitivity",
  async *lines({ backends: [backend] }) {
    const plain = pathsPerSecond(await timeSimulate(gene, { backend, times: [gene.until] }));
    const model = await loadModel(gene.file);
    const options = {
      until: gene.until,
      observe: [gene.observe],
      parameter: ["k2"],
      backend,
      seed: 1,
    };
    const paths = backend === "gpu" ? PAIRS : PAIRS / 8;
    await sensitivity(model, { ...options, paths: 256 });
    const { seconds, traffic } = await timed(() => sensitivity(model, { ...options, paths }));
    const pairs = paths / seconds;
    yield {
      name: `a coupled pair, gene, ${backend}`,
      value: plain / pairs,
      unit: "plain paths",
      atMost: backend === "gpu" ? 2.5 : undefined,
      detail: `${rounded(pairs, 3)} pairs and ${rounded(plain, 3)} paths a second`,
      traffic,
    };
    yield await manyParametersLine();
  },
};
