// Merges the shards of a run: the study is replayed with their stored decisions and their joined
// summaries.
import { readFile } from "node:fs/promises";
import type { Executor } from "../../execution/executor.js";
import { OptionError, RefusalError } from "../../model/errors.js";
import { listed } from "../../model/wording.js";
import type { ShardResult } from "../../results/types.js";
import { studies, type Study, type StudyResult } from "../../studies/library.js";
import { causeOf } from "../files/reading.js";
import { nodePlatform } from "../platform.js";
import { decode, revivedError } from "../stored/encoding.js";
import { format1Decisions } from "../stored/format-1.js";
import { joinShares, mixtureWarnings } from "../stored/work.js";
import { shapeOf, type ShardData, shardForm } from "./shard.js";

/** What a call with `shard` gave, or the path of a file that holds it as JSON. */
export type Part = ShardResult | string;

type Opened = ShardData & { subject: string };

async function parsed(file: string): Promise<unknown> {
  const text = await readFile(file, "utf8").catch((error) => {
    throw new OptionError(`Cannot read "${file}": ${causeOf(error)}.`);
  });
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

async function open(part: Part, at: number): Promise<Opened> {
  const subject = typeof part === "string" ? `"${part}"` : `Part ${at + 1}`;
  const { data } = ((typeof part === "string" ? await parsed(part) : part) ?? {}) as ShardResult;
  const bytes = Buffer.from(typeof data === "string" ? data : "", "base64");
  const shard = decode(bytes, shardForm, subject);
  if (shard !== "damaged") return { ...shard, subject };
  throw new RefusalError(`${subject} is no shard, or is damaged. Make it again, with --shard I/N.`);
}

/** The shards of one whole run, in order. */
function inOrder(shards: Opened[]): Opened[] {
  const [first] = shards;
  const { count } = first.share;
  const byIndex = new Map<number, Opened>();
  for (const shard of shards) {
    const { index } = shard.share;
    if (shard.plan !== first.plan) {
      const isOneRelease = shard.origin.version === first.origin.version;
      throw new RefusalError(
        `${shard.subject} is of another run than ${first.subject}. All shards need the same ` +
          `model, options, seed, backend and N.` +
          (isOneRelease ? "" : " Releases may choose differently, so make them all with one."),
      );
    }
    const twin = byIndex.get(index)?.subject;
    if (twin) {
      throw new RefusalError(
        `${twin} and ${shard.subject} are both shard ${index}/${count}. Give each shard once.`,
      );
    }
    byIndex.set(index, shard);
  }
  const indices = Array.from({ length: count }, (_, index) => index);
  const missing = indices.flatMap((index) => (byIndex.has(index) ? [] : `${index}/${count}`));
  if (missing.length === 0) return indices.map((index) => byIndex.get(index) as Opened);
  throw new RefusalError(`Shards are missing: ${listed(missing)}. Run them, and merge all.`);
}

/** An executor that answers a study's decisions and rounds from what the shards hold. */
function replayOf(shards: Opened[]): Executor {
  const earlier = shards.find(({ planner }) => planner === undefined);
  const first = earlier ?? shards[0];
  const { origin, decisions, format1Placement, format1Pilots = [], last, subject } = first;
  const completedRanges = joinShares(shards.map((shard) => shard.last.completedRanges));
  const rounds = [...format1Pilots, { shape: last.shape, completedRanges }];
  return {
    isRemote: true,
    isFormat1: earlier !== undefined,
    device: origin.device,
    decisions: decisions ?? format1Decisions(format1Placement),
    async run(_, { tasks }) {
      const round = rounds.shift();
      if (round?.shape !== shapeOf(tasks)) {
        throw new RefusalError(
          `${subject} holds other work than this release plans. Merge it with manyleap ` +
            `${origin.version}, which made it.`,
        );
      }
      if ("error" in round) throw revivedError(round.error);
      return round.completedRanges.map(({ summary }) => summary);
    },
  };
}

export async function merge(parts: readonly Part[]): Promise<StudyResult> {
  if (!Array.isArray(parts) || parts.length === 0) {
    throw new OptionError("merge takes a list of shards, or of the files that hold them.");
  }
  const opened: Opened[] = [];
  for (const part of parts) opened.push(await open(part, opened.length));
  const shards = inOrder(opened);
  const [{ command, model, options, subject }] = shards;
  const study = (studies as Record<string, Study | undefined>)[command];
  if (!study) throw new RefusalError(`${subject} is of a later manyleap. Update this one.`);

  const executor = replayOf(shards);
  const platform = { ...nodePlatform, openGpu: async () => undefined, executor };
  const result = await study(platform, model, options as never);
  result.run.seconds = Math.round(shards.reduce((sum, each) => sum + 1e3 * each.seconds, 0)) / 1e3;
  result.warnings.push(...mixtureWarnings(shards.map(({ origin }) => origin)));
  return result;
}
