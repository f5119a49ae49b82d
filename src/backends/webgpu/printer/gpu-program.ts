// What a job is compiled to for WebGPU, and what written-out and tabled networks share of making it.
import driver from "../../../../shaders/driver.wgsl";
import long from "../../../../shaders/numerics/long.wgsl";
import random from "../../../../shaders/numerics/random.wgsl";
import parameterSet from "../../../../shaders/path/parameter-set.wgsl";
import precision from "../../../../shaders/path/precision.wgsl";
import status from "../../../../shaders/path/status.wgsl";
import timetable from "../../../../shaders/path/timetable.wgsl";
import { type Float32Model, float32Model } from "../../../compiler/float32/model.js";
import { capturedWordStarts } from "../../../compiler/float32/events.js";
import { delayedReactions, type Float32Network } from "../../../compiler/float32/network.js";
import { VARIABLE_RANGE } from "../../../compiler/float32/variables.js";
import { ownSpeciesCount } from "../../../model/network.js";
import { leapRuns } from "../../../methods/leaping/grid.js";
import type { Job } from "../../contract.js";
import { DIVERGENCE_UNITS, MOST_DIVERGENCE } from "../../divergence.js";
import { WORKGROUP_SIZE } from "../device/device.js";
import { type Recipe, traitsOf } from "../method.js";
import { signalWordCount } from "./model/timetable-words.js";
import { reportSettings } from "../runtime/report.js";
import type { LaneState } from "./text/lane-state.js";
import type { ShaderSettings } from "./text/shader-text.js";
import { POLYNOMIAL_TERMS } from "../../../compiler/timetable/panels.js";

export interface GpuProgram extends Float32Model {
  job: Job;
  recipe: Recipe;
  shader: LaneState;
  /** The words that a lane records at each output. */
  sampleWords: number;
  timetableWords: Uint32Array;
  countLimit: number;
  /** Whose formulas have their errors bounded as the paths run, in words. */
  watched: string[];
  /** For a network that is not written out: its tables, and the size of a lane's state, which starts with two sets of counts. */
  tables?: { words: Uint32Array; countWords: number; stateBytes: number };
}

/** Asks the compiler for the job's constants, stops and error analysis, as the recipe needs them. */
export function compileFor(
  job: Job,
  network: Float32Network,
  { grid, hasRealCounts }: Recipe,
): Float32Model {
  return float32Model({
    ...job,
    network,
    hasRealCounts,
    leapRuns: grid && ((from, to) => leapRuns(from, to, grid)),
  });
}

/** What shaders/driver.wgsl needs to know of any job. */
function driverSettings({ cutFlag, replicatesPerSet, points }: Job): ShaderSettings {
  return {
    hasCutFlag: cutFlag !== undefined,
    cutFlag: cutFlag ?? 0,
    hasOneSet: replicatesPerSet === undefined,
    setsShareNumbers: points?.commonNumbers === true && points.size === replicatesPerSet,
    polynomialTerms: POLYNOMIAL_TERMS,
    mostDivergence: MOST_DIVERGENCE,
    divergenceUnits: DIVERGENCE_UNITS,
    varianceReduction: 1,
    workgroupSize: WORKGROUP_SIZE,
    ...reportSettings,
  };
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

/** What the shaders need to know of a job and its network. It comes after all the code that adds constants. */
export function pathSettings(
  job: Job,
  { network, constants, readout }: Float32Model,
  { paired = false, hasRealCounts = false, readout: ownReadout }: Recipe,
): { settings: ShaderSettings; sampleWords: number } {
  const channelCount = ownReadout?.words ?? readout.channels.length;
  const recordsBothPaths = paired && readout.kind === "state";
  const settings = {
    ...arrayLengths(network, channelCount, constants.words.length),
    ...driverSettings(job),
    ...traitsOf(network),
    paired,
    hasRealCounts,
    hasClock: network.signals.clockVariable !== undefined,
    clockVariable: network.signals.clockVariable ?? 0,
    recordsBothPaths,
    variableRange: VARIABLE_RANGE,
  };
  return { settings, sampleWords: Math.max(1, channelCount) * (recordsBothPaths ? 2 : 1) };
}

/** The shaders of every program, around those of a path. The status comes first, so that it is a lane's first word. */
export function withCommonShaders(ofPath: string[], ownDriver = driver): string[] {
  return [status, precision, long, random, ...ofPath, timetable, parameterSet, ownDriver];
}
