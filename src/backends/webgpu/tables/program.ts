// A large network made ready for the device, as the tables of shaders/tables/path.wgsl. Nothing in
// its shader is generated but numbers.
import fixedStep from "../../../../shaders/leaping/fixed-step.wgsl";
import poisson from "../../../../shaders/numerics/poisson.wgsl";
import clock from "../../../../shaders/path/clock.wgsl";
import direct from "../../../../shaders/tables/direct.wgsl";
import path from "../../../../shaders/tables/path.wgsl";
import tau from "../../../../shaders/tables/tau.wgsl";
import { compiledModel, type CompiledModel } from "../../../compiler/compiled-model.js";
import { wordOfReal } from "../../../compiler/float32/constants.js";
import { countLimits, type Float32Model } from "../../../compiler/float32/model.js";
import { unchangedNetwork } from "../../../compiler/float32/network.js";
import { type Readout, stateReadout } from "../../../compiler/float32/readout.js";
import { beyondRange } from "../../../compiler/float32/refusals.js";
import { linearFormFinder } from "../../../compiler/precision/linear-form.js";
import type { MassAction } from "../../../model/analysis/kinetics/mass-action.js";
import { entriesOf } from "../../../model/columns.js";
import { fixedChanges } from "../../../model/effects.js";
import type { Expression } from "../../../model/expression.js";
import type { Network } from "../../../model/network.js";
import type { Job } from "../../contract.js";
import { type Recipe, traitsOf } from "../method.js";
import {
  compileFor,
  driverSettings,
  type GpuProgram,
  withCommonShaders,
} from "../printer/gpu-program.js";
import { timetableWords } from "../printer/model/timetable-words.js";
import { withLaneState } from "../printer/text/lane-state.js";
import { fillShader } from "../printer/text/shader-text.js";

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

function addRateConstants({ network, constants }: Float32Model, products: MassAction[]): void {
  products.forEach(({ constant, factors }, reaction) => {
    const column = constants.evaluate(constant);
    const most = 2 ** (RATE_RANGE - COUNT_BITS * factors.length);
    for (const value of entriesOf(column)) {
      if (value === 0 || (value >= 2 ** -RATE_RANGE && value <= most)) continue;
      throw beyondRange(`The rate constant ${value} of "${network.reactions[reaction].name}"`);
    }
    constants.add(column, wordOfReal);
  });
}

/** Where an observable is no sum of counts, the counts are recorded and the host does the rest. */
function readoutOf({ network, readout }: Float32Model): [Readout, number[][]] {
  const terms = channelTerms(readout.channels, network.source);
  if (terms) return [readout, terms];
  const state = stateReadout(network);
  return [state, channelTerms(state.channels, network.source) ?? []];
}

export function tabledProgram(job: Job, products: MassAction[]): GpuProgram {
  const { reactions, species } = job.network;
  const network = unchangedNetwork(compiledModel(job.network));
  const [recipe, ownWords] = recipeFor(job);
  const context = compileFor(job, network, recipe);
  const [readout, terms] = readoutOf(context);
  const { words, places } = tablesOf(network.model, products, terms.length > 0 ? terms : [[]]);
  const limits = countLimits(context, false);
  addRateConstants(context, products);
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
  const sources = [...withCommonShaders([clock, path]), ...recipe.shaders];
  return {
    ...context,
    job,
    recipe,
    shader: withLaneState(sources.map((text) => fillShader(text, settings)).join("\n")),
    readout,
    sampleWords: channelCount,
    timetableWords: timetableWords(context),
    countLimit: limits.countLimit,
    watched: [],
    tables: { words, stateBytes: 4 * (2 * (speciesCount + 1) + ownWords) },
  };
}

export interface Tables {
  words: Uint32Array;
  /** The factors of every entry, and the word at which each table starts. */
  places: Record<"order" | `${"factors" | "changes" | "readers" | "channels"}Start`, number>;
}

/** For each channel, species and weights in turn; nothing if one is no such sum. */
function channelTerms(
  channels: readonly Expression[],
  { species }: Network,
): number[][] | undefined {
  const linearFormOf = linearFormFinder();
  const lists = channels.map((channel) => {
    if (channel.kind === "number") return [species.length, channel.value];
    const form = linearFormOf(channel);
    return form && [...form.weights].flat();
  });
  return lists.every((list) => list !== undefined) ? lists : undefined;
}

function tablesOf(model: CompiledModel, products: MassAction[], channels: number[][]): Tables {
  const { network } = model;
  const words: number[] = [];
  const addLists = (lists: number[][]): number => {
    const start = words.length;
    let end = start + lists.length + 1;
    words.push(end);
    for (const { length } of lists) words.push((end += length));
    for (const list of lists) for (const word of list) words.push(word);
    return start;
  };

  const one = { species: network.species.length, taken: 0 };
  const order = products.reduce((most, { factors }) => Math.max(most, factors.length), 1);
  for (const { factors } of products) {
    for (let at = 0; at < order; at++) {
      const { species, taken } = factors[at] ?? one;
      words.push(species * 256 + taken);
    }
  }
  const { starts, items } = model.readers.bySpecies;
  // The count that is always 1 comes last, and has no readers.
  const readers = Array.from(starts, (start, species) => [
    ...items.subarray(start, starts[species + 1]),
  ]);
  const changes = network.reactions.map((reaction) =>
    fixedChanges(reaction).flatMap(({ species, amount }) => [species, amount]),
  );
  const places = {
    order,
    factorsStart: 0,
    changesStart: addLists(changes),
    readersStart: addLists(readers),
    channelsStart: addLists(channels),
  };
  return { words: Uint32Array.from(words), places };
}
