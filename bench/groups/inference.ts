import { rounded } from "../../src/formats/results/layout.js";
import { infer, loadData, loadModel } from "../../src/node/index.js";
import type { Group } from "../group.js";
import { cpuSeconds } from "../timing.js";

async function proposalsPerSecond(backend: "cpu" | "gpu"): Promise<number> {
  const model = await loadModel("examples/chain.ant");
  const options = {
    data: await loadData("examples/chain.csv"),
    prior: { k1: "uniform(0,2)", k2: "uniform(0,0.2)", k3: "uniform(0,0.1)" },
    ...{ sampler: "abc-rejection", threshold: 25, seed: 1, backend },
  };
  await infer(model, { ...options, samples: 500 });
  const start = cpuSeconds();
  const { run } = await infer(model, { ...options, samples: 8000 });
  return run.paths / (cpuSeconds() - start);
}

export const inference: Group = {
  name: "inference",
  async *lines({ backends }) {
    if (!backends.includes("gpu")) return;
    const [gpu, cpu] = [await proposalsPerSecond("gpu"), await proposalsPerSecond("cpu")];
    yield {
      name: "ABC rejection, chain, gpu",
      value: gpu / cpu,
      unit: "× the CPU",
      atLeast: 1.5,
      detail: `${rounded(gpu, 3)} and ${rounded(cpu, 3)} proposals a CPU-second`,
    };
  },
};
