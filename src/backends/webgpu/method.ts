// What a method supplies to the WebGPU backend: a recipe of shaders and settings.
import type { Float32Model } from "../../compiler/float32/model.js";
import type { Float32Network } from "../../compiler/float32/network.js";
import type { WatchRequest } from "../../compiler/float32/watch-plan.js";
import type { Kernel, KernelNamed } from "../../methods/kernels.js";
import type { LeapGrid } from "../../methods/leaping/grid.js";
import type { Job } from "../contract.js";
import type { ShaderSettings } from "./printer/text/shader-text.js";

/** What a network holds that a shader must add code for. */
export interface Traits {
  hasEvents: boolean;
  hasStateEvents: boolean;
  hasSmoothSignals: boolean;
  hasVaryingRates: boolean;
  hasDelays: boolean;
  hasTimers: boolean;
  hasDraws: boolean;
  hasBursts: boolean;
}

/** For a method whose shader has its own `channelsOf`, which gives the bits of so many f32. */
export interface OwnReadout {
  words: number;
  /** From the words of one output after another to the values of those outputs. */
  values(reals: Float32Array): Float64Array;
}

/** How one kernel is built for one network. Its shaders supply the driver's `advance`. */
export interface Recipe extends WatchRequest {
  shaders: string[];
  /** Takes the place of shaders/driver.wgsl, for replicates that are not one to a lane. */
  driver?: string;
  settings?: ShaderSettings;
  /** WGSL for the model, beyond the propensities, updates and events that every method gets. */
  generate?(context: Float32Model): string;
  readout?: OwnReadout;
  /** Data of the kernel's own, which its shader reads at binding 7. */
  table?: Uint32Array;
  /** For a fixed step. */
  grid?: LeapGrid;
  /** Whether a lane holds two paths, and records their difference. */
  paired?: boolean;
  /** Whether paths read their constants from the buffer, and do not hold them. */
  savesRegisters?: boolean;
  /** The cost of a step per reaction, in those of the direct method. It sizes the first dispatch. */
  effort: number;
}

export interface RecipeContext {
  job: Job;
  network: Float32Network;
  traits: Traits;
  /** For a kernel that runs another: the recipe of that one. */
  recipeOf(kernel: Kernel): Recipe;
}

/** What a method's webgpu.ts exports, under its kernel's name in camelCase. */
export type GpuMethod<Name extends Kernel["name"] = Kernel["name"]> = (
  kernel: KernelNamed<Name>,
  context: RecipeContext,
) => Recipe;

export function traitsOf({ source, events, reactions, signals, timers }: Float32Network): Traits {
  return {
    hasEvents: events.length > 0,
    hasStateEvents: events.some(({ isTimed }) => !isTimed),
    hasSmoothSignals: signals.signals.some(({ isSmooth }) => isSmooth),
    hasVaryingRates: reactions.some(
      ({ propensity }) => signals.isSmooth(propensity) || timers.readsTimer(propensity),
    ),
    hasTimers: timers.timers.length > 0,
    hasDelays: reactions.some(({ delay }) => delay),
    hasDraws: source.variables.some(({ isDrawn }) => isDrawn),
    hasBursts: reactions.some(({ bursts }) => bursts),
  };
}
