// `check`: says what was read from a model, which methods can run it, and what `auto` would pick.
import type { Job } from "../../backends/contract.js";
import { chooseBackend } from "../../execution/backend-choice.js";
import type { Platform } from "../../execution/platform.js";
import { prepareFromText } from "../../formats/prepare-text.js";
import { autoMethod } from "../../methods/auto.js";
import type { MethodDefinition } from "../../methods/definition.js";
import { catalogue } from "../../methods/index.js";
import { backendsFor, obstacle, type Support } from "../../methods/support.js";
import { featuresOf } from "../../model/analysis/features.js";
import { drawnChanges, fixedChanges } from "../../model/effects.js";
import { ManyleapError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { type Named, type Network, type Reaction, startingScope } from "../../model/network.js";
import type { Prepared } from "../../model/preparation/prepare.js";
import { type Given, settingsOf } from "../../options/table.js";
import type { CheckResult, Fitness } from "../../results/types.js";
import { pathOptions } from "../ensemble/options.js";
import { estimators } from "../estimate/estimators.js";
import { modelHash } from "../model-hash.js";
import { envelope, figure } from "../report.js";
import { resolveAssignments } from "../setup/assignments.js";
import { attempt } from "../setup/index.js";
import { modelOptions, outputOptions, scaleOf } from "../setup/options.js";
import { listedDraws } from "./draws.js";
import { direct } from "../../methods/exact/direct/definition.js";
import { accelerators, backendNamed, reference } from "../../backends/index.js";

export const checkOptions = {
  ...modelOptions,
  until: {
    ...outputOptions.until,
    help: "the horizon for which to say what auto picks; default: a long one",
  },
  paths: { ...pathOptions.paths, help: "the number of paths for which to say it" },
};

export type CheckOptions = Given<typeof checkOptions>;

function fitnessOf(
  { name, support }: { name: string; support: Support },
  prepared: Prepared | ManyleapError,
  needsOneStart: boolean,
): Fitness {
  if (prepared instanceof ManyleapError)
    return { name, backends: [], engines: [], reason: prepared.message };
  const [draw] = prepared.startDraws;
  if (draw && needsOneStart) {
    const reason = `cannot honour an initial value that is drawn ("${draw.owner}")`;
    return { name, backends: [], engines: [], reason };
  }
  const features = featuresOf(prepared.network);
  const able = backendsFor(support, features).map(backendNamed);
  const processors = [...new Set(able.map(({ processor }) => processor))];
  const lacking = [reference, ...accelerators].find(
    ({ processor }) => !processors.includes(processor),
  );
  return {
    name,
    backends: processors,
    engines: able.map(({ engine }) => engine),
    reason: (lacking && obstacle(support, lacking.name, features)) ?? null,
  };
}

function equationOf({ species }: Network, reaction: Reaction): string {
  const left = new Map(reaction.reactants.map((change) => [change.species, change.amount]));
  const right = new Map(left);
  for (const change of fixedChanges(reaction)) {
    right.set(change.species, (right.get(change.species) ?? 0) + change.amount);
  }
  const terms = (amounts: Map<number, number>): string[] =>
    [...amounts]
      .filter(([, amount]) => amount !== 0)
      .map(([index, amount]) => (amount === 1 ? "" : `${amount} `) + species[index].name);
  const drawn = drawnChanges(reaction).map((change) => `(drawn) ${species[change.species].name}`);
  return `${terms(left).join(" + ")} -> ${[...terms(right), ...drawn].join(" + ")}`.trim();
}

/** A species that nothing changes is a parameter to the network, but still a species to its user. */
function quantitiesOf(
  model: Model,
  { network, parameterSet }: Prepared,
): Pick<CheckResult, "species" | "parameters" | "variables"> {
  const start = startingScope(network, parameterSet);
  const valued = (slots: Named[], values: Float64Array): CheckResult["species"] =>
    slots.map(({ name }, at) => ({ name, initial: figure(values[at]) }));
  const kinds = new Map(model.quantities.map(({ name, kind }) => [name, kind]));
  const isSpecies = ({ name }: Named): boolean => kinds.get(name) === "species";
  const constants = valued(network.parameters, start.parameter);
  return {
    species: [...valued(network.species, start.species), ...constants.filter(isSpecies)],
    parameters: constants
      .filter((constant) => !isSpecies(constant))
      .map(({ name, initial }) => ({ name, value: initial })),
    variables: valued(network.variables, start.variable).filter(
      (_, at) => !network.variables[at].isDrawn,
    ),
  };
}

/** Without a horizon the paths are taken to be long. */
async function autoChoice(
  platform: Platform,
  { network, parameterSet }: Prepared,
  { until, paths }: { until?: number; paths: number },
): Promise<CheckResult["auto"]> {
  const kernel = { name: "direct", isAuto: true } as const;
  const given = {
    network,
    kernel,
    parameterSets: parameterSet,
    times: [until ?? 1],
    seed: 0,
    stream: 0,
  };
  const job: Job = { ...given, maxSteps: Infinity, record: "moments" };
  const features = featuresOf(network);
  const refusals = accelerators.flatMap(
    ({ name }) => obstacle(direct.support, name, features) ?? [],
  );
  const workload = { job, paths, isLong: until === undefined };
  const { backend, reason } = await chooseBackend(
    platform,
    workload,
    backendsFor(direct.support, features),
  );
  const { processor, engine, title } = backendNamed(backend);
  const chosen = autoMethod(network, backend);
  const work = `${paths} ${until === undefined ? "long paths" : `paths to time ${until}`}`;
  const where = `${title} on the ${processor.toUpperCase()}, since ${[...refusals.map((each) => `direct ${each}`), reason].join(", and ")}`;
  return {
    method: chosen.method,
    backend: processor,
    engine,
    reason: `For ${work}: ${where}; and ${chosen.method}, since ${chosen.reason}.`,
  };
}

/** What was read, as the exact methods see it if they can, and what can run it. */
export async function check(
  platform: Platform,
  model: Model,
  given: CheckOptions,
): Promise<CheckResult> {
  const { set = {}, until, paths } = settingsOf(checkOptions, given);
  const preparedWith = (amounts: MethodDefinition["amounts"]): Prepared | ManyleapError => {
    const scale = { amounts, moleculesPerUnit: scaleOf(given) };
    const values = resolveAssignments(model, set, scale).set;
    return attempt(() => prepareFromText(model, { ...scale, set: values }));
  };
  // A model may be sound with real amounts and not with whole ones.
  const prepared = { whole: preparedWith("whole"), real: preparedWith("real") };
  const shown = prepared.whole instanceof ManyleapError ? prepared.real : prepared.whole;
  if (shown instanceof ManyleapError) throw shown;

  const { network, warnings } = shown;
  const draws = listedDraws(shown);
  return {
    ...envelope("check", warnings),
    modelHash: modelHash(model),
    ...quantitiesOf(model, shown),
    reactions: network.reactions.map((reaction) => ({
      name: reaction.name,
      equation: equationOf(network, reaction),
    })),
    events: network.events.map(({ name }) => name),
    ...(draws.length > 0 && { draws }),
    features: [...featuresOf(network).keys()],
    auto:
      prepared.whole instanceof ManyleapError
        ? null
        : await autoChoice(platform, prepared.whole, { until, paths }),
    methods: catalogue.map((method) =>
      fitnessOf(method, prepared[method.amounts], !!method.reportsOnly),
    ),
    estimators: estimators.map((estimator) =>
      fitnessOf(estimator, prepared.whole, !!estimator.refusesDraws),
    ),
  };
}
