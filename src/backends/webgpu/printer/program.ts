// A job made ready for the device: its shader, and the tables that the shader reads.
import arithmetic from "../../../../shaders/numerics/arithmetic.wgsl";
import clock from "../../../../shaders/path/clock.wgsl";
import driver from "../../../../shaders/driver.wgsl";
import events from "../../../../shaders/path/events.wgsl";
import leap from "../../../../shaders/leaping/leap.wgsl";
import long from "../../../../shaders/numerics/long.wgsl";
import path from "../../../../shaders/path/path.wgsl";
import precisionShader from "../../../../shaders/path/precision.wgsl";
import random from "../../../../shaders/numerics/random.wgsl";
import row from "../../../../shaders/path/parameter-set.wgsl";
import status from "../../../../shaders/path/status.wgsl";
import timetableShader from "../../../../shaders/path/timetable.wgsl";
import type { Job } from "../../contract.js";
import { ownSpeciesCount, parameterSetWidth } from "../../../model/network.js";
import { MOST_WRITTEN_REACTIONS, tabulated } from "../../../model/analysis/tabulation.js";
import { ConstantTable, setEvaluator, withSetConstants } from "./constants.js";
import { type DeviceNetwork, deviceNetwork } from "../../../compiler/device-network.js";
import { capturedWordCount } from "./event-code.js";
import { ShaderContext } from "./function-writer.js";
import { delayedReactions, networkCode } from "./network-code.js";
import { countLimits, VARIABLE_RANGE, variableBounds } from "./ranges.js";
import { planReadout, type Readout, readoutCode, stateReadout } from "../../../compiler/readout.js";
import { WatchWriter } from "./watch-code.js";
import { driverSettings } from "./driver-settings.js";
import { type LaneState, withLaneState } from "./lane-state.js";
import { recipeFor } from "../methods.js";
import { type Recipe, traitsOf } from "../method.js";
import { Precision } from "../../../compiler/precision/precision.js";
import { variableFacts, withErrorAssignments } from "../../../compiler/precision/variables.js";
import { MOST_PRIVATE_BYTES, privateBytes } from "./private-memory.js";
import { notOnGpu } from "../refusals.js";
import { fillShader, type ShaderSettings } from "./shader-text.js";
import { tabledProgram } from "../tables/program.js";
import { tickLengthFor } from "../../../compiler/timetable/ticks.js";
import { type Timetable, timetableOf } from "../../../compiler/timetable/timetable.js";
import { signalWordCount, timetableWords } from "./timetable-words.js";
import { definitionOf } from "../../../methods/index.js";

export interface GpuProgram {
  job: Job;
  network: DeviceNetwork;
  recipe: Recipe;
  shader: LaneState;
  constants: ConstantTable;
  readout: Readout;
  /** The words that a lane records at each output. */
  sampleWords: number;
  timetable: Timetable;
  timetableWords: Uint32Array;
  tickLength: number;
  countLimit: number;
  /** Whose formulas have their errors bounded as the paths run, in words. */
  watched: string[];
  /** For a network that is not written out: its tables, and the bytes of a lane's state. */
  tables?: { words: Uint32Array; stateBytes: number };
}

/** Beyond this a shader that writes out every reaction takes too long to compile. */
const MOST_REACTIONS = 1000;
const MOST_CONSTANTS = 3000;

/** Firings between two looks at the clock, the status and the size of the counts. */
function stretchFor({ reactions }: DeviceNetwork): number {
  return 2 ** Math.max(5, Math.min(10, Math.round(Math.log2(2 ** 14 / reactions.length))));
}

/** WGSL has no empty arrays. */
function arrayLengths(network: DeviceNetwork, channelCount: number, words: number): ShaderSettings {
  const lengths = {
    reactionCount: network.reactions.length,
    speciesCount: network.source.species.length,
    ownSpeciesCount: ownSpeciesCount(network.source),
    variableCount: network.signals.variableCount,
    eventCount: network.events.length,
    assignmentCount: capturedWordCount(network.events),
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
  const { parameterSets, times } = job;
  const horizon = times[times.length - 1];
  const bare = deviceNetwork(
    job.network,
    parameterSets.subarray(0, parameterSetWidth(job.network)),
    horizon,
  );
  const traits = traitsOf(bare);
  const recipe = recipeFor(job, traits, bare);
  const { paired = false, hasRealCounts = false } = recipe;
  const tickLength = tickLengthFor(horizon);
  const timetable = timetableOf(
    { network: bare, times, maxSteps: job.maxSteps, cutFlag: job.cutFlag, grid: recipe.grid },
    parameterSets,
  );
  const evaluate = setEvaluator(job.network, parameterSets);
  const precision = new Precision(
    evaluate,
    variableFacts(bare, { parameterSets, timetable }, evaluate),
  );
  const network = withErrorAssignments(bare, precision, hasRealCounts);
  const readout =
    hasRealCounts || recipe.readout
      ? stateReadout(job.network, network.dependences)
      : planReadout(job.network, network.dependences, timetable.firstStops.length);
  const constants = new ConstantTable(evaluate);
  const vocabulary = new ShaderContext(constants, variableBounds(network, timetable), precision);
  const watch = new WatchWriter(network, vocabulary, recipe);
  const generated = [
    networkCode(network, vocabulary, hasRealCounts),
    recipe.readout ? "" : readoutCode(readout, vocabulary, hasRealCounts),
    recipe.generate?.({ network, vocabulary, tickLength }) ?? "",
    watch.code(),
  ];

  if (constants.words.length > MOST_CONSTANTS) {
    throw notOnGpu(`formulas with over ${MOST_CONSTANTS} constants`);
  }
  const limits = countLimits(network, vocabulary.heft, paired);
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
    isWatched: vocabulary.isWatched,
    variableRange: VARIABLE_RANGE,
    stretch: stretchFor(network),
    ...recipe.settings,
  };
  // The status comes first, so that it is a lane's first word.
  const common = [
    status,
    precisionShader,
    long,
    random,
    arithmetic,
    clock,
    path,
    leap,
    timetableShader,
  ];
  common.push(row, recipe.driver ?? driver);
  const sources = [...common, ...(traits.hasEvents ? [events] : []), ...recipe.shaders];
  const code = shaderFrom(sources, settings, generated.join("\n"));
  return {
    job,
    network,
    recipe,
    shader: withLaneState(code),
    constants,
    readout,
    sampleWords: Math.max(1, channelCount) * (recordsBothPaths ? 2 : 1),
    timetable,
    timetableWords: timetableWords(timetable.stops, network.signals.signals, tickLength),
    tickLength,
    countLimit: limits.countLimit,
    watched: [...watch.owners],
  };
}

const programs = new WeakMap<Job, GpuProgram>();

/** Throws a RefusalError if the job is beyond the device. */
export function programOf(job: Job): GpuProgram {
  const program = programs.get(job) ?? build(job);
  programs.set(job, program);
  return program;
}
