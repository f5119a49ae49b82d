// `--method auto`: the exact method that suits the network and the backend.
import { readsSpecies } from "../model/analysis/dependencies.js";
import { featureWords } from "../model/analysis/features.js";
import type { Network } from "../model/network.js";
import { direct } from "./exact/direct/definition.js";
import type { BackendName } from "./support.js";

/** Up to this size the CPU generates the direct method as straight code, which nothing beats. */
const MOST_DIRECT_REACTIONS = 64;

/** What has every rate computed afresh at many of the firings, so that no bound would last. */
function upsettingFeature({ reactions, variables }: Network): string | undefined {
  if (reactions.some(({ delay }) => delay)) return featureWords.delays;
  if (reactions.some(({ bursts }) => bursts)) return featureWords.bursts;
  const isSteered = variables.some(({ rate }) => rate && readsSpecies(rate));
  return isSteered ? "rate rules that read counts" : undefined;
}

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
  const upsetting = upsettingFeature(network);
  return upsetting
    ? { method: "direct", reason: `with ${upsetting} no bound on a rate would last` }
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
