// Defines `direct`, Gillespie's direct method, which is the exact method of every backend.
import { oneOf } from "../../../options/kinds.js";
import type { MethodDefinition } from "../../definition.js";
import { directLoopSupport, exact, exactSupport } from "../family.js";

export interface DirectKernel {
  name: "direct";
  delayAlgorithm?: "next-reaction" | "rejection" | "direct";
  /** The backend runs the exact method that `autoMethod` names. */
  isAuto?: boolean;
}

const onGpu = [
  "timed-events",
  "state-events",
  "time-dependent-rates",
  "smooth-rates",
  "smooth-formulas",
  "rate-rules",
  "drawn-events",
] as const;

/** These need the default algorithm for delays. */
const atFirings = ["delays", "drawn-delays", "bursts"] as const;

const onWasm = [...onGpu, "scheduled-events"] as const;

const options = {
  delayAlgorithm: {
    placeholder: "NAME",
    help: "how delayed reactions are run: rejection (the default), direct or next-reaction",
    kind: oneOf(["rejection", "direct", "next-reaction"]),
  },
};

export const direct: MethodDefinition<typeof options, DirectKernel> = {
  ...exact,
  name: "direct",
  summary: "Draws the next firing from the total propensity; the fastest on small networks",
  paper: "Gillespie 1977",
  options,
  kernel: ({ delayAlgorithm = "rejection" }) => ({ name: "direct", delayAlgorithm }),
  support: { ...directLoopSupport, gpu: [...onGpu, ...atFirings], wasm: [...onWasm, ...atFirings] },
  narrowedSupport: ({ delayAlgorithm = "rejection" }) =>
    delayAlgorithm === "rejection" ? undefined : { ...exactSupport, gpu: onGpu, wasm: onWasm },
  updatesSparsely: true,
  runsFromTables: true,
  allowsWeights: true,
};
