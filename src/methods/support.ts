import { type Feature, featureWords } from "../model/analysis/features.js";
import type { BackendName } from "../backends/contract.js";
import type { Support } from "./definition.js";

/** A network's features, each with the name of something that has it. */
export type Features = ReadonlyMap<Feature, string>;

/** Why something cannot run a network on a backend, to follow its name; undefined if it can. */
export function obstacle(
  support: Support,
  backend: BackendName,
  features: Features,
): string | undefined {
  const honoured = support[backend];
  if (!honoured) return `does not run on the ${backend.toUpperCase()}`;
  for (const [feature, example] of features) {
    if (honoured.includes(feature)) continue;
    const where = support.cpu?.includes(feature) ? ` on the ${backend.toUpperCase()}` : "";
    return `cannot honour ${featureWords[feature]} ("${example}")${where}`;
  }
  return undefined;
}

export function backendsFor(support: Support, features: Features): BackendName[] {
  return (["cpu", "gpu"] as const).filter((backend) => !obstacle(support, backend, features));
}
