import type { Kernel, KernelName, KernelNamed } from "../../methods/kernels.js";
import type { Method } from "../method.js";
import { array } from "./array.js";
import { direct } from "./direct.js";
import { exactPair } from "./exact-pair.js";
import { leapPair } from "./leap-pair.js";
import { modifiedNextReaction } from "./modified-next-reaction.js";
import { nextReaction } from "./next-reaction.js";
import { ode } from "./ode.js";
import { tau } from "./tau.js";

const methods: { [Name in KernelName]: Method<KernelNamed<Name>> } = {
  direct,
  "next-reaction": nextReaction,
  "modified-next-reaction": modifiedNextReaction,
  tau,
  ode,
  "leap-pair": leapPair,
  "exact-pair": exactPair,
  array,
};

export function methodOf(kernel: Kernel): Method {
  return methods[kernel.name];
}
