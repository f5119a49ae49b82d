// `--method auto`: the exact method that suits the network and the backend.
import { type Feature, featuresOf, featureWords } from "../model/analysis/features.js";
import type { Network } from "../model/network.js";
import { direct } from "./exact/direct/definition.js";
import type { BackendName } from "./support.js";

/** Up to this size the CPU generates the direct method as straight code, which nothing beats. */
const MOST_DIRECT_REACTIONS = 64;

/** With these, every rate is often computed afresh, and bounds would not last. */
const CHANGES_ALL_RATES: Feature[] = ["delays", "time-dependent-rates", "rate-rules"];

/** The exact method that `auto` takes on a backend, and why, to follow "since". */
export function autoMethod(
  network: Network,
  backend: BackendName,
): { method: "direct" | "rejection"; reason: string } {
  const { length } = network.reactions;
  if (backend !== "cpu") return { method: "direct", reason: "it is the exact method in 32 bits" };
  if (length <= MOST_DIRECT_REACTIONS) {
    return {
      method: "direct",
      reason: `it is the fastest up to ${MOST_DIRECT_REACTIONS} reactions`,
    };
  }
  const features = featuresOf(network);
  const changing = CHANGES_ALL_RATES.find((feature) => features.has(feature));
  return changing
    ? { method: "direct", reason: `with ${featureWords[changing]} no bound on a rate would last` }
    : {
        method: "rejection",
        reason: `its cost for an event hardly grows with the ${length} reactions`,
      };
}

/** It is the direct method to all but the backend, which looks at `isAuto`. */
export const auto: typeof direct = {
  ...direct,
  kernel: (settings, until) => ({ ...direct.kernel(settings, until), isAuto: true }),
  chosenFor: (network, backend) => autoMethod(network, backend).method,
};
