// A job made ready for the device: its shader, and the tables that the shader reads.
import arithmetic from "../../../../shaders/numerics/arithmetic.wgsl";
import clock from "../../../../shaders/path/clock.wgsl";
import events from "../../../../shaders/path/events.wgsl";
import leap from "../../../../shaders/leaping/leap.wgsl";
import path from "../../../../shaders/path/path.wgsl";
import { compiledModel } from "../../../compiler/compiled-model.js";
import { capturedWordStarts } from "../../../compiler/float32/events.js";
import { countLimits } from "../../../compiler/float32/model.js";
import { watchPlanOf } from "../../../compiler/float32/watch-plan.js";
import type { Job } from "../../contract.js";
import { type Network, ownSpeciesCount, parameterSetWidth } from "../../../model/network.js";
import { MOST_WRITTEN_REACTIONS, tabulated } from "../../../compiler/tabulation.js";
import {
  delayedReactions,
  type Float32Network,
  float32Network,
} from "../../../compiler/float32/network.js";
import { withSetConstants } from "./formulas/function-writer.js";
import { networkCode, readoutCode } from "./model/network-code.js";
import { stateReadout } from "../../../compiler/float32/readout.js";
import { watchCode } from "./model/watch-code.js";
import { compileFor, driverSettings, type GpuProgram, withCommonShaders } from "./gpu-program.js";
import { withLaneState } from "./text/lane-state.js";
import { recipeFor } from "../methods.js";
import { traitsOf } from "../method.js";
import { VARIABLE_RANGE } from "../../../compiler/float32/variables.js";
import { MOST_PRIVATE_BYTES, privateBytes } from "./text/private-memory.js";
import { notOnGpu } from "../refusals.js";
import { fillShader, type ShaderSettings } from "./text/shader-text.js";
import { tabledProgram } from "../tables/program.js";
import { signalWordCount, timetableWords } from "./model/timetable-words.js";
import { definitionOf } from "../../../methods/index.js";

/** Beyond this a shader that writes out every reaction takes too long to compile. */
const MOST_REACTIONS = 1000;
const MOST_CONSTANTS = 3000;

/** Firings between two looks at the clock, the status and the size of the counts. */
function segmentLengthFor({ reactions }: Float32Network): number {
  return 2 ** Math.max(5, Math.min(10, Math.round(Math.log2(2 ** 14 / reactions.length))));
}

/** WGSL has no empty arrays. */
function arrayLengths(
  network: Float32Network,
  channelCount: number,
  words: number,
): ShaderSettings {
  const lengths = {
    reactionCount: network.reactions.length,
    speciesCount: network.source.species.length,
    ownSpeciesCount: ownSpeciesCount(network.source),
    variableCount: network.signals.variableCount,
    eventCount: network.events.length,
    assignmentCount: capturedWordStarts(network.events)[network.events.length],
    delayCount: delayedReactions(network).length,
    signalWords: signalWordCount(network.signals.signals),
    channelCount,
    constantCount: words,
  };
  return Object.fromEntries(Object.entries(lengths).map(([name, n]) => [name, Math.max(1, n)]));
}

/**
 * A path keeps its constants at hand where they fit into private memory beside its state. A state
 * that does not fit even alone is left to the driver, which may allow more than WGSL guarantees.
 */
function shaderFrom(sources: string[], settings: ShaderSettings, generated: string): string {
  const codeFor = (holdsConstants: boolean): string => {
    const filled = sources.map((source) => fillShader(source, { ...settings, holdsConstants }));
    return [...filled, holdsConstants ? generated : withSetConstants(generated)].join("\n");
  };
  const code = codeFor(true);
  if (privateBytes(code) <= MOST_PRIVATE_BYTES) return code;
  const smaller = codeFor(false);
  return privateBytes(smaller) <= MOST_PRIVATE_BYTES ? smaller : code;
}

function requireRunnable({ variables, events }: Network): void {
  const flowing = variables.find(({ rate }) => rate);
  if (flowing) throw notOnGpu(`the rate rule for "${flowing.name}"`);
  const scheduled = events.find(({ delay, priority }) => delay ?? priority);
  if (scheduled) throw notOnGpu(`the delay or priority of event "${scheduled.name}"`);
}

function build(job: Job): GpuProgram {
  const { kernel, network } = job;
  const { length } = network.reactions;
  const mayUseTables = length > MOST_WRITTEN_REACTIONS && definitionOf(kernel).runsFromTables;
  const products = mayUseTables ? tabulated(network) : `"${kernel.name}"`;
  if (typeof products !== "string") return tabledProgram(job, products);
  if (length > MOST_REACTIONS) throw notOnGpu(`${products} on over ${MOST_REACTIONS} reactions`);
  return writeOut(job);
}

function writeOut(job: Job): GpuProgram {
  requireRunnable(job.network);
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
  const { network, constants, readout } = context;
  const watchPlan = watchPlanOf(context, recipe);
  const generated = [
    networkCode(context, hasRealCounts),
    recipe.readout ? "" : readoutCode(context, hasRealCounts),
    recipe.generate?.(context) ?? "",
    watchCode(watchPlan, context, recipe),
  ];

  if (constants.words.length > MOST_CONSTANTS) {
    throw notOnGpu(`formulas with over ${MOST_CONSTANTS} constants`);
  }
  const limits = countLimits(context, paired);
  const channelCount = recipe.readout?.words ?? readout.channels.length;
  const recordsBothPaths = paired && readout.kind === "state";
  const settings = {
    ...arrayLengths(network, channelCount, constants.words.length),
    ...driverSettings(job),
    ...limits,
    ...traits,
    paired,
    hasRealCounts,
    hasClock: network.signals.clockVariable !== undefined,
    clockVariable: network.signals.clockVariable ?? 0,
    recordsBothPaths,
    isWrittenOut: true,
    isWatched: context.isWatched || watchPlan.owners.length > 0,
    variableRange: VARIABLE_RANGE,
    segmentLength: segmentLengthFor(network),
    ...recipe.settings,
  };
  const common = withCommonShaders([arithmetic, clock, path, leap], recipe.driver);
  const sources = [...common, ...(traits.hasEvents ? [events] : []), ...recipe.shaders];
  const code = shaderFrom(sources, settings, generated.join("\n"));
  return {
    ...context,
    job,
    recipe,
    shader: withLaneState(code),
    sampleWords: Math.max(1, channelCount) * (recordsBothPaths ? 2 : 1),
    timetableWords: timetableWords(context),
    countLimit: limits.countLimit,
    watched: watchPlan.owners,
  };
}

const programs = new WeakMap<Job, GpuProgram>();

/** Throws a RefusalError if the job is beyond the device. */
export function programOf(job: Job): GpuProgram {
  const program = programs.get(job) ?? build(job);
  programs.set(job, program);
  return program;
}
