// What a method or an estimator supports on each backend, and what keeps it from running a network.
import { type Feature, featureWords, type FinerFeature } from "../model/analysis/features.js";

export type BackendName = "cpu" | "gpu" | "wasm";

/**
 * The features that something honours on each backend, the reference backend first. Any other
 * feature is refused, and so is a backend that is left out.
 */
export type Support = Partial<Record<BackendName, readonly (Feature | FinerFeature)[]>>;

/** A network's features, each with the name of something that has it. */
export type Features = ReadonlyMap<Feature, string>;

const PLACES: Record<BackendName, string> = { cpu: "the CPU", gpu: "the GPU", wasm: "WebAssembly" };

/** The same features on every backend. */
export function everywhere(features: readonly Feature[]): Support {
  return { cpu: features, gpu: features, wasm: features };
}

/** Why something cannot run a network on a backend, to follow its name; undefined if it can. */
export function obstacle(
  support: Support,
  backend: BackendName,
  features: Features,
): string | undefined {
  const honoured = support[backend];
  if (!honoured) return `does not run on ${PLACES[backend]}`;
  for (const [feature, example] of features) {
    if (honoured.includes(feature)) continue;
    const where = support.cpu?.includes(feature) ? ` on ${PLACES[backend]}` : "";
    return `cannot honour ${featureWords[feature]} ("${example}")${where}`;
  }
  return undefined;
}

export function backendsFor(support: Support, features: Features): BackendName[] {
  const declared = Object.keys(support) as BackendName[];
  return declared.filter((backend) => !obstacle(support, backend, features));
}
