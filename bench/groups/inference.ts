import { rounded } from "../../src/results/layout.js";
import { infer, loadData, loadModel } from "../../src/node/index.js";
import { timed, type Timed } from "../clock.js";
import type { Group } from "../group.js";

async function proposalsPerSecond(backend: "cpu" | "gpu"): Promise<Timed<number>> {
  const model = await loadModel("examples/chain.ant");
  const options = {
    data: await loadData("examples/chain.csv"),
    prior: { k1: "uniform(0,2)", k2: "uniform(0,0.2)", k3: "uniform(0,0.1)" },
    ...{ sampler: "abc-rejection", threshold: 25, seed: 1, backend },
  };
  await infer(model, { ...options, samples: 500 });
  const spent = await timed(() => infer(model, { ...options, samples: 8000 }));
  return { ...spent, result: spent.result.run.paths / spent.seconds };
}

export const inference: Group = {
  name: "inference",
  needs: ["adapter"],
  async *lines() {
    const [gpu, cpu] = [await proposalsPerSecond("gpu"), await proposalsPerSecond("cpu")];
    yield {
      name: "ABC rejection, chain, gpu",
      value: gpu.result / cpu.result,
      unit: "× the CPU",
      atLeast: 1.5,
      detail: `${rounded(gpu.result, 3)} and ${rounded(cpu.result, 3)} proposals a second`,
      traffic: gpu.traffic,
    };
  },
};
