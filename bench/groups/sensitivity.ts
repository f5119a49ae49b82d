import { rounded } from "../../src/results/layout.js";
import { loadModel, sensitivity } from "../../src/node/index.js";
import { gene } from "../cases.js";
import { timed } from "../clock.js";
import type { Group } from "../group.js";
import { pathsPerSecond, timeSimulate } from "../timing.js";

const PAIRS = 16_384;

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
  },
};
