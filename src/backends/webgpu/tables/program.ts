// A large network made ready for the device, as the tables of shaders/tables/path.wgsl. Its shader does
// not grow with its reactions, but only with its events and the forms of its laws.
import arithmetic from "../../../../shaders/numerics/arithmetic.wgsl";
import clock from "../../../../shaders/path/clock.wgsl";
import events from "../../../../shaders/path/events.wgsl";
import path from "../../../../shaders/tables/path.wgsl";
import { countLimits, type Float32Model } from "../../../compiler/float32/model.js";
import type { Float32Network } from "../../../compiler/float32/network.js";
import { type Readout, stateReadout } from "../../../compiler/float32/readout.js";
import { watchPlanOf } from "../../../compiler/float32/watch-plan.js";
import { linearFormFinder } from "../../../compiler/precision/linear-form.js";
import { fixedChanges } from "../../../model/effects.js";
import type { Expression } from "../../../model/expression.js";
import type { Network } from "../../../model/network.js";
import type { Job } from "../../contract.js";
import { withSetConstants } from "../printer/formulas/function-writer.js";
import {
  compileFor,
  type GpuProgram,
  pathSettings,
  withCommonShaders,
} from "../printer/gpu-program.js";
import { eventCode } from "../printer/model/event-code.js";
import { signalCode, timetableWords } from "../printer/model/timetable-words.js";
import { watchCode } from "../printer/model/watch-code.js";
import { withLaneState } from "../printer/text/lane-state.js";
import { fillShader, type ShaderSettings } from "../printer/text/shader-text.js";
import type { TabledRecipe } from "./recipes.js";
import { Tables, withStoredCounts } from "./tables.js";

/** For each channel, species and weights in turn; nothing if one is no such sum. */
function channelTerms(
  channels: readonly Expression[],
  { species }: Network,
): number[][] | undefined {
  const linearFormOf = linearFormFinder();
  const lists = channels.map((channel) => {
    if (channel.kind === "number") return [species.length, channel.value];
    if (channel.kind === "variable") return [];
    const form = linearFormOf(channel);
    return form && [...form.weights].flat();
  });
  return lists.every((list) => list !== undefined) ? lists : undefined;
}

/** Where an observable is no sum of counts, the state is recorded. */
function readoutOf({ network, readout }: Float32Model): [Readout, number[][]] {
  const terms = channelTerms(readout.channels, network.source);
  if (terms) return [readout, terms];
  const state = stateReadout(network);
  return [state, channelTerms(state.channels, network.source) ?? []];
}

/** Adds the lists that every kernel reads, and gives where they start. */
function addStructure(
  { model }: Float32Network,
  channels: number[][],
  tables: Tables,
): ShaderSettings {
  const { bySpecies, ofAll } = model.readers;
  const { starts, items } = bySpecies;
  // The count that is always 1 comes last, and has no readers.
  const readers = Array.from(starts, (start, species) =>
    species + 1 < starts.length ? [...items.subarray(start, starts[species + 1]), ...ofAll] : [],
  );
  const changes = model.network.reactions.map((reaction) =>
    fixedChanges(reaction).flatMap(({ species, amount }) => [species, amount]),
  );
  return {
    speciesCountWord: tables.add([Math.max(1, model.network.species.length)]),
    changesStart: tables.addLists(changes),
    readersStart: tables.addLists(readers),
    channelsStart: tables.addLists(channels.length > 0 ? channels : [[]]),
  };
}

export function tabledProgram(job: Job, bare: Float32Network, recipe: TabledRecipe): GpuProgram {
  const { paired = false } = recipe;
  const compiled = compileFor(job, bare, recipe);
  const [readout, terms] = readoutOf(compiled);
  const context = { ...compiled, readout };
  const { network } = context;
  const tables = new Tables();
  const own = recipe.tabulate(context, tables);
  const watchPlan = watchPlanOf(
    own.settings.hasWatchedRates ? context : { ...context, network: { ...network, reactions: [] } },
    recipe,
  );
  const generated = [
    own.code,
    signalCode(network.signals.signals),
    eventCode(context, false),
    watchCode({ ...watchPlan, rates: [] }, context, recipe),
  ];
  const limits = countLimits(context, paired);
  const common = pathSettings(job, context, recipe);
  const settings = {
    ...common.settings,
    ...limits,
    ...own.settings,
    ...addStructure(network, terms, tables),
    isWrittenOut: false,
    isTabled: true,
    holdsConstants: false,
    isWatched: watchPlan.owners.length > 0,
    hasSignals: network.signals.signals.length > 0,
    variableChannels: readout.channels.flatMap((channel, place) =>
      channel.kind === "variable" ? { place, variable: channel.index } : [],
    ),
  };
  const sources = [
    ...withCommonShaders([arithmetic, clock, path]),
    ...(network.events.length > 0 ? [events] : []),
    ...recipe.shaders,
  ];
  const code = [
    ...sources.map((text) => fillShader(text, settings)),
    withStoredCounts(withSetConstants(generated.join("\n"))),
  ];
  const countWords = 2 * (Math.max(1, job.network.species.length) + 1);
  return {
    ...context,
    job,
    recipe,
    shader: withLaneState(code.join("\n")),
    sampleWords: common.sampleWords,
    timetableWords: timetableWords(context),
    countLimit: limits.countLimit,
    watched: watchPlan.owners,
    tables: { words: tables.words, countWords, stateBytes: 4 * (countWords + own.ownWords) },
  };
}
