// What a method supplies to the WebGPU backend: a recipe of shaders and settings.
import type { Job } from "../contract.js";
import type { Kernel } from "../../methods/kernels.js";
import type { Expression } from "../../model/expression.js";
import type { DeviceNetwork } from "../../compiler/device-network.js";
import type { ShaderContext } from "./printer/function-writer.js";
import type { ShaderSettings } from "./printer/shader-text.js";
import type { LeapGrid } from "../../methods/leaping/grid.js";

/** What a network holds that a shader must add code for. */
export interface Traits {
  hasEvents: boolean;
  hasStateEvents: boolean;
  hasSmoothSignals: boolean;
  hasVaryingRates: boolean;
  hasDelays: boolean;
}

export interface GenerationContext {
  network: DeviceNetwork;
  vocabulary: ShaderContext;
  tickLength: number;
}

/** For a method whose shader has its own `channelsOf`, which gives the bits of so many f32. */
export interface OwnReadout {
  words: number;
  /** From the words of one output after another to the values of those outputs. */
  values(reals: Float32Array): Float64Array;
}

/** How one kernel is built for one network. Its shaders supply the driver's `advance`. */
export interface Recipe {
  shaders: string[];
  /** Takes the place of shaders/driver.wgsl, for replicates that are not one to a lane. */
  driver?: string;
  settings?: ShaderSettings;
  /** WGSL for the model, beyond the propensities, updates and events that every method gets. */
  generate?(workshop: GenerationContext): string;
  readout?: OwnReadout;
  /** For a fixed step. */
  grid?: LeapGrid;
  /** Whether a lane holds two paths, and records their difference. */
  paired?: boolean;
  /** Whether counts have the remainders of shaders/leaping/real-counts.wgsl. */
  hasRealCounts?: boolean;
  /** Whether it evaluates the laws at real amounts, whatever its counts are. */
  isImplicit?: boolean;
  /** The observables, if its shader evaluates them in f32. */
  outputs?: Expression[];
  /** The cost of a step per reaction, in those of the direct method. It sizes the first dispatch. */
  effort: number;
}

export interface RecipeContext {
  job: Job;
  network: DeviceNetwork;
  traits: Traits;
  /** For a kernel that runs another: the recipe of that one. */
  recipeOf(kernel: Kernel): Recipe;
}

/** What a method's webgpu.ts exports, under its kernel's name in camelCase. */
export type GpuMethod<Of extends Kernel = Kernel> = (kernel: Of, context: RecipeContext) => Recipe;

export function traitsOf({ events, reactions, signals }: DeviceNetwork): Traits {
  return {
    hasEvents: events.length > 0,
    hasStateEvents: events.some(({ isTimed }) => !isTimed),
    hasSmoothSignals: signals.signals.some(({ isSmooth }) => isSmooth),
    hasVaryingRates: reactions.some(({ propensity }) => signals.isSmooth(propensity)),
    hasDelays: reactions.some(({ delay }) => delay),
  };
}
