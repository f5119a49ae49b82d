// A job made ready for the device: its shader, and the tables that the shader reads.
import arithmetic from "../../../../shaders/numerics/arithmetic.wgsl";
import binomialGamma from "../../../../shaders/numerics/binomial-gamma.wgsl";
import poisson from "../../../../shaders/numerics/poisson.wgsl";
import draws from "../../../../shaders/path/draws.wgsl";
import clock from "../../../../shaders/path/clock.wgsl";
import events from "../../../../shaders/path/events.wgsl";
import leap from "../../../../shaders/leaping/leap.wgsl";
import path from "../../../../shaders/path/path.wgsl";
import { compiledModel } from "../../../compiler/compiled-model.js";
import { countLimits, LARGEST_CHANGE } from "../../../compiler/float32/model.js";
import { obstacleInRules } from "../../../compiler/float32/timers.js";
import { watchPlanOf } from "../../../compiler/float32/watch-plan.js";
import type { Job } from "../../contract.js";
import { type Network, parameterSetWidth } from "../../../model/network.js";
import { MOST_WRITTEN_REACTIONS, tabulated } from "../../../compiler/tabulation.js";
import {
  type Float32Network,
  float32Network,
  networkInOrder,
  unchangedNetwork,
} from "../../../compiler/float32/network.js";
import { withSetConstants } from "./formulas/function-writer.js";
import { networkDrawCode } from "./model/draw-code.js";
import { networkCode, readoutCode } from "./model/network-code.js";
import { stateReadout } from "../../../compiler/float32/readout.js";
import { watchCode } from "./model/watch-code.js";
import { compileFor, type GpuProgram, pathSettings, withCommonShaders } from "./gpu-program.js";
import { withLaneState } from "./text/lane-state.js";
import { recipeFor, supportedMethod } from "../methods.js";
import { type Recipe, traitsOf } from "../method.js";
import { MOST_PRIVATE_BYTES, privateBytes } from "./text/private-memory.js";
import { notOnGpu } from "../refusals.js";
import { fillShader, type ShaderSettings } from "./text/shader-text.js";
import { tabledProgram } from "../tables/program.js";
import { lawRecipe, productRecipe } from "../tables/recipes.js";
import { wouldSpill } from "./registers.js";
import type { AdapterKind } from "../device/adapters.js";
import { featureWords, finerFeatureWords } from "../../../model/analysis/features.js";
import { timetableWords } from "./model/timetable-words.js";
import { definitionOf } from "../../../methods/index.js";

/** Beyond this a shader that writes out every reaction takes too long to compile. */
const MOST_REACTIONS = 1000;
const MOST_CONSTANTS = 3000;

/** Firings between two looks at the clock, the status and the size of the counts. */
function segmentLengthFor({ reactions }: Float32Network): number {
  return 2 ** Math.max(5, Math.min(10, Math.round(Math.log2(2 ** 14 / reactions.length))));
}

/**
 * A path keeps its constants at hand where they fit into private memory beside its state. A state
 * that does not fit even alone is left to the driver, which may allow more than WGSL guarantees.
 */
function shaderFrom(
  sources: string[],
  settings: ShaderSettings,
  generated: string,
  { savesRegisters }: Recipe,
): string {
  const codeFor = (holdsConstants: boolean): string => {
    const filled = sources.map((source) => fillShader(source, { ...settings, holdsConstants }));
    return [...filled, holdsConstants ? generated : withSetConstants(generated)].join("\n");
  };
  if (savesRegisters) return codeFor(false);
  const code = codeFor(true);
  if (privateBytes(code) <= MOST_PRIVATE_BYTES) return code;
  const smaller = codeFor(false);
  return privateBytes(smaller) <= MOST_PRIVATE_BYTES ? smaller : code;
}

function requireRunnable(network: Network): void {
  const { events } = network;
  const obstacle = obstacleInRules(compiledModel(network));
  if (obstacle) throw notOnGpu(obstacle);
  const scheduled = events.find(({ delay, priority }) => delay ?? priority);
  if (scheduled) throw notOnGpu(`the delay or priority of event "${scheduled.name}"`);
}

/**
 * For laws of any form. Gives the program; or else, in words, what keeps the network out of the
 * tables; or nothing, if the kernel has none.
 */
function withTabledLaws(job: Job): GpuProgram | string | undefined {
  const { kernel, network } = job;
  const recipe = lawRecipe(kernel, network.reactions.length);
  if (!recipe) return undefined;
  const bare = networkInOrder(compiledModel(network), [...network.reactions.keys()]);
  supportedMethod(kernel, bare);
  const { hasSmoothSignals, hasDelays, hasTimers, hasDraws } = traitsOf(bare);
  if (hasDraws) return "random draws";
  if (hasTimers) return featureWords["rate-rules"];
  if (hasDelays) return featureWords.delays;
  return hasSmoothSignals ? finerFeatureWords["smooth-formulas"] : tabledProgram(job, bare, recipe);
}

/** A processor spills registers to its cache at little cost, so only a card takes to tables for that. */
function build(job: Job, isHardware: boolean): GpuProgram {
  const { kernel, network } = job;
  const { length } = network.reactions;
  requireRunnable(network);
  const spills = isHardware && wouldSpill(job);
  const isLarge = spills || length > MOST_WRITTEN_REACTIONS;
  const products = isLarge && definitionOf(kernel).runsFromTables ? tabulated(network) : undefined;
  if (typeof products === "object") {
    const recipe = productRecipe(kernel, products);
    return tabledProgram(job, unchangedNetwork(compiledModel(network)), recipe);
  }
  if (!spills && length <= MOST_REACTIONS) return writeOut(job);
  const tabled = withTabledLaws(job);
  if (typeof tabled === "object") return tabled;
  if (length <= MOST_REACTIONS) return writeOut(job);
  const obstacle = tabled ?? products ?? `"${kernel.name}"`;
  throw notOnGpu(`${obstacle} on over ${MOST_REACTIONS} reactions`);
}

function writeOut(job: Job): GpuProgram {
  const firstSet = (job.relatedSets ?? job.parameterSets).subarray(
    0,
    parameterSetWidth(job.network),
  );
  const bare = float32Network(
    compiledModel(job.network),
    firstSet,
    job.times[job.times.length - 1],
  );
  const traits = traitsOf(bare);
  const recipe = recipeFor(job, traits, bare);
  const { paired = false, hasRealCounts = false } = recipe;
  const context = compileFor(job, bare, recipe);
  if (recipe.readout) context.readout = stateReadout(bare);
  const { network, constants } = context;
  const watchPlan = watchPlanOf(context, recipe);
  const generated = [
    networkCode(context, hasRealCounts),
    traits.hasDraws ? networkDrawCode(context) : "",
    recipe.readout ? "" : readoutCode(context, hasRealCounts),
    recipe.generate?.(context) ?? "",
    watchCode(watchPlan, context, recipe),
  ];

  if (constants.words.length > MOST_CONSTANTS) {
    throw notOnGpu(`formulas with over ${MOST_CONSTANTS} constants`);
  }
  const limits = countLimits(context, paired);
  const { sampleWords, ...shared } = pathSettings(job, context, recipe);
  const settings = {
    ...shared.settings,
    ...limits,
    largestChange: LARGEST_CHANGE,
    isWrittenOut: true,
    isTabled: false,
    isWatched: context.isWatched || watchPlan.owners.length > 0,
    segmentLength: segmentLengthFor(network),
    ...recipe.settings,
  };
  const common = withCommonShaders([arithmetic, clock, path, leap], recipe.driver);
  const ofTraits = [
    ...(traits.hasEvents ? [events] : []),
    ...(traits.hasDraws ? [poisson, binomialGamma, draws] : []),
  ];
  const sources = [...new Set([...common, ...ofTraits, ...recipe.shaders])];
  const code = shaderFrom(sources, settings, generated.join("\n"), recipe);
  return {
    ...context,
    job,
    recipe,
    shader: withLaneState(code),
    sampleWords,
    timetableWords: timetableWords(context),
    countLimit: limits.countLimit,
    watched: watchPlan.owners,
  };
}

const programs = {
  hardware: new WeakMap<Job, GpuProgram>(),
  software: new WeakMap<Job, GpuProgram>(),
};

/** Throws a RefusalError if the job is beyond the device. */
export function programOf(job: Job, kind: AdapterKind = "hardware"): GpuProgram {
  const known = programs[kind === "hardware" ? kind : "software"];
  const program = known.get(job) ?? build(job, kind === "hardware");
  known.set(job, program);
  return program;
}
