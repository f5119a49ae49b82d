// Runs any study with a checkpoint, as a shard or on a cluster.
import { rm } from "node:fs/promises";
import type { Executor } from "../execution/executor.js";
import { OptionError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import type { ShardResult } from "../results/types.js";
import type { Study, StudyResult } from "../studies/library.js";
import { modelHash } from "../studies/model-hash.js";
import { checkModel } from "../studies/setup/index.js";
import { Checkpoint, holdsWork, type Identity } from "./checkpoints/checkpoint.js";
import { checkTogether, type LargeSettings, shareOf } from "./execution-options.js";
import { platformWith } from "./platform.js";
import { ShardEnded, Sharding } from "./shards/shard.js";
import { Cluster } from "./slurm/cluster.js";
import { sbatchSettings } from "./slurm/commands.js";
import { fingerprint } from "./stored/encoding.js";
import { LATER_OPTION_FIELDS } from "./stored/format-1.js";

export interface StudyCall {
  command: string;
  study: Study;
  model: Model;
  /** The study's own options. */
  options: Record<string, unknown>;
}

/** These cannot change a study's numbers, so they may differ from one process to the next. */
const INCIDENTAL = ["signal", "onProgress", "onPartial", "threads"];

function identityOf({ command, model, options }: StudyCall): Identity {
  checkModel(command, model);
  const deciding = Object.entries(options).filter(
    ([name, value]) => value !== undefined && !INCIDENTAL.includes(name),
  );
  return { command, modelHash: modelHash(model), options: Object.fromEntries(deciding) };
}

function executorOf(
  call: StudyCall,
  { shard, jobs, sbatch = [], adapter }: LargeSettings,
  checkpoint: Checkpoint | undefined,
): Executor | undefined {
  if (shard)
    return new Sharding({ ...identityOf(call), model: call.model }, shareOf(shard), checkpoint);
  if (!checkpoint || jobs === undefined) return checkpoint;
  const threads = call.options.threads as number | undefined;
  return new Cluster(checkpoint, { jobs, sbatch: sbatchSettings(sbatch), threads, adapter });
}

/** A shard ends its study by throwing its result. */
function shardIn(thrown: unknown): ShardResult {
  if (!(thrown instanceof ShardEnded)) throw thrown;
  if ("error" in thrown.outcome) throw thrown.outcome.error;
  return thrown.outcome.shard;
}

export async function execute(
  call: StudyCall,
  settings: LargeSettings,
): Promise<StudyResult | ShardResult> {
  checkTogether(settings, call.options);
  const isVaried =
    call.command !== "sweep" && (call.options.vary ?? call.options.rows) !== undefined;
  if (settings.shard && isVaried) {
    throw new OptionError(
      `With --vary, ${call.command} runs its points one after another, and cannot be cut into ` +
        `shards. Use --cluster slurm, or sweep.`,
    );
  }
  const identity = identityOf(call);
  // A cluster run without --checkpoint gets a folder named after the call, so the same command
  // finds it again.
  const ownFolder =
    settings.cluster && `manyleap-${fingerprint(identity, LATER_OPTION_FIELDS).slice(0, 12)}`;
  const folder = settings.checkpoint ?? ownFolder;
  const index = settings.shard === undefined ? 0 : shareOf(settings.shard).index;
  // With a cluster, the name is that of an adapter on its nodes.
  const base = await platformWith(settings.cluster ? undefined : settings.adapter, index);
  const checkpoint = folder === undefined ? undefined : await Checkpoint.open(folder, identity);
  const options = checkpoint ? { ...call.options, seed: checkpoint.seed } : call.options;

  let isDone = false;
  try {
    const executor = executorOf(call, settings, checkpoint);
    const platform = { ...base, executor };
    const result = await call.study(platform, call.model, options as never).catch(shardIn);
    await checkpoint?.saveDecisions();
    result.warnings = [...result.warnings, ...(checkpoint?.warnings ?? [])];
    if (executor instanceof Cluster) result.warnings.push(...executor.warnings);
    isDone = true;
    return result;
  } finally {
    const isSpent = ownFolder && folder === ownFolder && (isDone || !(await holdsWork(folder)));
    if (isSpent) await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
