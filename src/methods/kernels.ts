// Questions about any kernel, which its definition answers.
import {
  type Feature,
  featureWords,
  type FinerFeature,
  finerFeatureWords,
} from "../model/analysis/features.js";
import { definitionOf, type Kernel, type KernelNamed } from "./index.js";
import type { LeapGrid } from "./leaping/grid.js";
import type { BackendName, Support } from "./support.js";

export type { Kernel, KernelNamed };

export function supportOf(kernel: Kernel): Support {
  const definition = definitionOf(kernel);
  return definition.narrowedSupport?.(kernel) ?? definition.support;
}

/** The first of `features` that a kernel does not honour on a backend, in words. */
export function unsupported(
  kernel: Kernel,
  backend: BackendName,
  features: ReadonlyMap<Feature | FinerFeature, string>,
): { words: string; example: string } | undefined {
  const honoured = supportOf(kernel)[backend] ?? [];
  const found = [...features].find(([feature]) => !honoured.includes(feature));
  return found && { words: { ...featureWords, ...finerFeatureWords }[found[0]], example: found[1] };
}

/** The grid of a kernel that takes fixed steps. */
export function gridOf(kernel: Kernel): LeapGrid | undefined {
  return definitionOf(kernel).grid?.(kernel);
}

/** The times at which the kernel's paths must stop, if they are more than the output times. */
export function edgesOf(kernel: Kernel): number[] | undefined {
  return definitionOf(kernel).edges?.(kernel);
}

/** How many paths a replicate's value is the mean of. */
export function averagedPaths(kernel: Kernel): number {
  return definitionOf(kernel).averagedPaths?.(kernel) ?? 1;
}

/** The biases of each reaction, if the kernel draws weighted paths. */
export function biasesOf(kernel: Kernel): number[][] | undefined {
  return definitionOf(kernel).biases?.(kernel);
}

/** Whether a replicate is one path with the distribution of the master equation. */
export function isExactPath(kernel: Kernel): boolean {
  const definition = definitionOf(kernel);
  return "bias" in definition && definition.bias === "none";
}

/** Whether it is the direct method's own loop, to which a kernel with accounts adds its hooks. */
export function isDirectLoop(kernel: Kernel): boolean {
  return kernel.name === "direct" && (kernel.delayAlgorithm ?? "rejection") === "rejection";
}
