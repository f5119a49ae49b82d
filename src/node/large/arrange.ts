// Runs any study with a checkpoint, as a shard or on a cluster.
import { rm } from "node:fs/promises";
import type { ShardResult } from "../../formats/results/types.js";
import type { Model } from "../../model/model.js";
import type { Arrangement } from "../../run/arrangement.js";
import type { Study, StudyResult } from "../../studies/library.js";
import { modelHash } from "../../studies/model-hash.js";
import { checkModel } from "../../studies/setup.js";
import { platformWith } from "../platform.js";
import { Checkpoint, holdsWork, type Identity } from "./checkpoint.js";
import { Cluster } from "./cluster.js";
import { fingerprint } from "./fingerprint.js";
import { LATER_OPTION_FIELDS } from "./format-1.js";
import { checkTogether, type LargeSettings, shareOf } from "./options.js";
import { sbatchSettings } from "./sbatch.js";
import { Halt, Sharding } from "./shard.js";

export interface Call {
  command: string;
  study: Study;
  model: Model;
  /** The study's own options. */
  options: Record<string, unknown>;
}

/** These cannot change a study's numbers, so they may differ from one process to the next. */
const INCIDENTAL = ["signal", "onProgress", "onPartial", "threads"];

function identityOf({ command, model, options }: Call): Identity {
  checkModel(command, model);
  const deciding = Object.entries(options).filter(
    ([name, value]) => value !== undefined && !INCIDENTAL.includes(name),
  );
  return { command, modelHash: modelHash(model), options: Object.fromEntries(deciding) };
}

function arrangementOf(
  call: Call,
  { shard, jobs, sbatch = [], adapter }: LargeSettings,
  checkpoint: Checkpoint | undefined,
): Arrangement | undefined {
  if (shard)
    return new Sharding({ ...identityOf(call), model: call.model }, shareOf(shard), checkpoint);
  if (!checkpoint || jobs === undefined) return checkpoint;
  const threads = call.options.threads as number | undefined;
  return new Cluster(checkpoint, { jobs, sbatch: sbatchSettings(sbatch), threads, adapter });
}

async function outcomeOf(running: Promise<StudyResult>): Promise<StudyResult | ShardResult> {
  try {
    return await running;
  } catch (thrown) {
    if (!(thrown instanceof Halt)) throw thrown;
    if ("error" in thrown.outcome) throw thrown.outcome.error;
    return thrown.outcome.shard;
  }
}

export async function arrange(
  call: Call,
  settings: LargeSettings,
): Promise<StudyResult | ShardResult> {
  checkTogether(settings, call.options);
  const identity = identityOf(call);
  // Its name follows from the call, so the same command finds it again.
  const ownFolder =
    settings.cluster && `manyleap-${fingerprint(identity, LATER_OPTION_FIELDS).slice(0, 12)}`;
  const folder = settings.checkpoint ?? ownFolder;
  // With a cluster, the name is that of an adapter on its nodes.
  const base = await platformWith(settings.cluster ? undefined : settings.adapter);
  const checkpoint = folder === undefined ? undefined : await Checkpoint.open(folder, identity);
  const options = checkpoint ? { ...call.options, seed: checkpoint.seed } : call.options;

  let isDone = false;
  try {
    const arrangement = arrangementOf(call, settings, checkpoint);
    const platform = { ...base, arrangement };
    const result = await outcomeOf(call.study(platform, call.model, options as never));
    result.warnings = [...result.warnings, ...(checkpoint?.warnings ?? [])];
    if (arrangement instanceof Cluster) result.warnings.push(...arrangement.warnings);
    isDone = true;
    return result;
  } finally {
    const isSpent = ownFolder && folder === ownFolder && (isDone || !(await holdsWork(folder)));
    if (isSpent) await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
