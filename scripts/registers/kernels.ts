// The kernels whose registers are listed: `direct` and its pairs at every size, and a few others.
import { readFileSync } from "node:fs";
import type { Job } from "../../src/backends/contract.js";
import { parseModel } from "../../src/formats/parse-model.js";
import { coupled } from "../../src/model/transforms/combine.js";
import { setUp } from "../../src/studies/setup/index.js";

export interface ListedKernel {
  name: string;
  /** Whether a spilled vector register is a fault. */
  mustFit: boolean;
  job(): Job;
}

/** The last is the size of BioNetGen's fceri_gamma2. */
export const SIZES = [5, 20, 50, 100, 200, 300, 500, 1000, 3749];

/** Bindings, dissociations and conversions in turn, among about as many species as rule-based models have. */
function generatedNetwork(reactions: number): string {
  const species = Math.round(1.5 * reactions ** (2 / 3));
  const evenlySpread = (at: number, step: number): number => (at * step) % 1;
  const laws = Array.from({ length: reactions }, (_, at) => {
    const first = at % species;
    const [a, b, c] = [0, Math.SQRT2, Math.sqrt(3)].map((step, place) => {
      const offset = place && 1 + Math.floor((species - 1) * evenlySpread(at + 1, step));
      return `S${(first + offset) % species}`;
    });
    const [equation, law] = [
      [`${a} + ${b} -> ${c}`, `${a}*${b}/100`],
      [`${a} -> ${b} + ${c}`, a],
      [`${a} -> ${b}`, a],
    ][at % 3];
    return `${equation}; k${at}*${law}; k${at} = ${0.5 + evenlySpread(at, 0.618034)}`;
  });
  return [...laws, ...Array.from({ length: species }, (_, at) => `S${at} = 100`)].join("\n");
}

function jobOf(text: string, options: object = {}): Job {
  return setUp(parseModel(text), { until: 1, seed: 1, ...options } as object, "horizon").job;
}

const grid = { step: 1, subdivision: 27 };

const exactKernels: Record<string, (job: Job) => Job> = {
  direct: (job) => job,
  "exact-pair": (job) => ({ ...job, kernel: { name: "exact-pair", grid } }),
  "adaptive-exact-pair": (job) => ({
    ...job,
    kernel: { name: "adaptive-exact-pair", control: 0.1 },
  }),
  "coupled direct": (job) => ({ ...job, ...coupled(job, job) }),
};

function exactOn(title: string, text: string, observe: string): ListedKernel[] {
  return Object.entries(exactKernels).map(([name, changed]) => ({
    name: `${name}, ${title}`,
    mustFit: true,
    job: () => changed(jobOf(text, { method: "direct", observe: [observe] })),
  }));
}

export function listedKernels(sizes: readonly number[]): ListedKernel[] {
  const example = (name: string): string => readFileSync(`examples/${name}.ant`, "utf8");
  const others: [name: string, text: string, options: object][] = [
    ["tau, oscillator", example("oscillator"), { method: "tau", steps: 100 }],
    ["langevin, oscillator", example("oscillator"), { method: "langevin", steps: 100 }],
    ["adaptive-tau, oscillator", example("oscillator"), { method: "adaptive-tau" }],
    ["implicit-tau, 16 species", generatedNetwork(35), { method: "implicit-tau", steps: 100 }],
    ["tau, 100 reactions", generatedNetwork(100), { method: "tau", steps: 100 }],
    ["direct with delays, hes1", example("hes1"), { method: "direct" }],
  ];
  return [
    ...exactOn("gene", example("gene"), "D"),
    ...exactOn("oscillator", example("oscillator"), "R"),
    ...sizes.flatMap((size) => exactOn(`${size} reactions`, generatedNetwork(size), "S0")),
    ...others.map(([name, text, options]) => ({
      name,
      mustFit: false,
      job: () => jobOf(text, options),
    })),
  ];
}
