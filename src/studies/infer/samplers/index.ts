// The list of samplers. Each has a file, and is listed here once.
import type { GivenToAny } from "../../../options/table.js";
import { abcMcmc } from "./abc-mcmc.js";
import { abcMultilevel } from "./abc-multilevel.js";
import { abcRejection } from "./abc-rejection.js";
import { abcSmc } from "./abc-smc.js";
import { exact } from "./exact.js";
import { particleMcmc } from "./particle-mcmc.js";
import type { PosteriorSampler } from "./sampler.js";

const entries = [abcSmc, abcRejection, abcMcmc, abcMultilevel, particleMcmc, exact] as const;

export const samplers: readonly PosteriorSampler[] = entries;

export type SamplerOptions = GivenToAny<(typeof entries)[number]>;
