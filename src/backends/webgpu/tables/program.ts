// A large network made ready for the device. Nothing in its shader is generated but numbers.
import clock from "../../../../shaders/path/clock.wgsl";
import driver from "../../../../shaders/driver.wgsl";
import long from "../../../../shaders/numerics/long.wgsl";
import fixedStep from "../../../../shaders/leaping/fixed-step.wgsl";
import poisson from "../../../../shaders/numerics/poisson.wgsl";
import precision from "../../../../shaders/path/precision.wgsl";
import random from "../../../../shaders/numerics/random.wgsl";
import row from "../../../../shaders/path/parameter-set.wgsl";
import status from "../../../../shaders/path/status.wgsl";
import direct from "../../../../shaders/tables/direct.wgsl";
import path from "../../../../shaders/tables/path.wgsl";
import tau from "../../../../shaders/tables/tau.wgsl";
import timetableShader from "../../../../shaders/path/timetable.wgsl";
import type { Job } from "../../contract.js";
import { entriesOf } from "../../../model/columns.js";
import type { Product } from "../../../model/analysis/products.js";
import { ConstantTable, setEvaluator, wordOfReal } from "../printer/constants.js";
import { dependencesOf } from "../../../compiler/dependence.js";
import type { DeviceNetwork } from "../../../compiler/device-network.js";
import { countLimits } from "../printer/ranges.js";
import { planReadout, type Readout, stateReadout } from "../../../compiler/readout.js";
import { SignalTable } from "../../../compiler/signals.js";
import { driverSettings } from "../printer/driver-settings.js";
import { withLaneState } from "../printer/lane-state.js";
import { type Recipe, traitsOf } from "../method.js";
import type { GpuProgram } from "../printer/program.js";
import { beyondRange } from "../refusals.js";
import { fillShader } from "../printer/shader-text.js";
import { tickLengthFor } from "../../../compiler/timetable/ticks.js";
import { timetableOf } from "../../../compiler/timetable/timetable.js";
import { timetableWords } from "../printer/timetable-words.js";
import { channelTerms, tablesOf } from "./words.js";

/** A bound on any rate lies within 2^±RATE_RANGE, so that a million of them add up in f32. */
const RATE_RANGE = 104;
const COUNT_BITS = 31;

/** A recipe, and the words of a lane's state beyond its two sets of counts. */
function recipeFor({ kernel, network }: Job): [Recipe, number] {
  if (kernel.name === "tau") {
    return [{ shaders: [poisson, fixedStep, tau], grid: kernel.grid, effort: 20 }, 0];
  }
  const { length } = network.reactions;
  return [{ shaders: [direct], effort: 1000 / length }, 2 * length];
}

function constantsOf({ network, parameterSets }: Job, products: Product[]): ConstantTable {
  const constants = new ConstantTable(setEvaluator(network, parameterSets));
  products.forEach(({ constant, factors }, reaction) => {
    const column = constants.evaluate(constant);
    const most = 2 ** (RATE_RANGE - COUNT_BITS * factors.length);
    for (const value of entriesOf(column)) {
      if (value === 0 || (value >= 2 ** -RATE_RANGE && value <= most)) continue;
      throw beyondRange(`The rate constant ${value} of "${network.reactions[reaction].name}"`);
    }
    constants.add(column, wordOfReal);
  });
  return constants;
}

/** Where an observable is no sum of counts, the counts are recorded and the host does the rest. */
function readoutOf({ source, dependences }: DeviceNetwork, rows: number): [Readout, number[][]] {
  const planned = planReadout(source, dependences, rows);
  const terms = channelTerms(planned.channels, source, dependences);
  if (terms) return [planned, terms];
  const state = stateReadout(source, dependences);
  return [state, channelTerms(state.channels, source, dependences) ?? []];
}

export function tabledProgram(job: Job, products: Product[]): GpuProgram {
  const { network: source, times, parameterSets } = job;
  const { reactions, species } = source;
  const dependences = dependencesOf(source);
  const signals = new SignalTable(source.variables.length, dependences);
  const order = [...reactions.keys()];
  const network: DeviceNetwork = {
    source,
    dependences,
    signals,
    reactions,
    order,
    events: [],
    errorVariables: new Map(),
    computedOutputs: [],
  };
  const [recipe, ownWords] = recipeFor(job);
  const tickLength = tickLengthFor(times[times.length - 1]);
  const timetable = timetableOf(
    { network, times, maxSteps: job.maxSteps, cutFlag: job.cutFlag, grid: recipe.grid },
    parameterSets,
  );
  const [readout, terms] = readoutOf(network, timetable.firstStops.length);
  const { words, places } = tablesOf(source, products, terms.length > 0 ? terms : [[]]);
  const limits = countLimits(network, 1, false);
  const [speciesCount, channelCount] = [species, terms].map(({ length }) => Math.max(1, length));
  const settings = {
    ...driverSettings(job),
    ...traitsOf(network),
    ...limits,
    ...places,
    isWrittenOut: false,
    holdsConstants: false,
    isWatched: false,
    paired: false,
    recordsBothPaths: false,
    reactionCount: reactions.length,
    constantCount: reactions.length,
    variableCount: 1,
    signalWords: 1,
    speciesCount,
    channelCount,
  };
  const common = [status, precision, long, random, clock, path, timetableShader, row, driver];
  const sources = [...common, ...recipe.shaders];
  return {
    job,
    network,
    recipe,
    shader: withLaneState(sources.map((text) => fillShader(text, settings)).join("\n")),
    constants: constantsOf(job, products),
    readout,
    sampleWords: channelCount,
    timetable,
    timetableWords: timetableWords(timetable.stops, [], tickLength),
    tickLength,
    countLimit: limits.countLimit,
    watched: [],
    tables: { words, stateBytes: 4 * (2 * (speciesCount + 1) + ownWords) },
  };
}
