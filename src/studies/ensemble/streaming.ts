// An ensemble in several rounds: to show it as it fills, or to hand on its paths in order without
// holding them all in memory.
import { entryCount, type Job } from "../../backends/contract.js";
import { mergeSummaries, type Samples, type Summary } from "../../backends/summary.js";
import type { Platform } from "../../execution/platform.js";
import type { Session } from "../../execution/session.js";
import { RefusalError } from "../../model/errors.js";
import type { PathChunk, PathShape } from "../../results/path-file.js";
import type { Ensemble } from "./plan.js";

const VALUES_PER_ROUND = 2 ** 21;

/** The first round of an ensemble that is watched. Few rounds follow, since a small one takes a GPU as long as a large one. */
const FIRST_PATHS = 256;
const GROWTH = 3;

/** Gives the summary that one round would, but for the samples. `take` sees each round, and the total so far. */
async function runInRounds(
  session: Session,
  { job, paths, endAfter }: { job: Job; paths: number; endAfter(lastEnd: number): number },
  take: (round: Summary, total: Summary, isLast: boolean) => Promise<void> | void,
): Promise<Summary> {
  let total = mergeSummaries([]);
  for (let first = 0; first < paths; first = endAfter(first)) {
    const end = Math.min(endAfter(first), paths);
    const shares = { from: first / paths, to: end / paths };
    const [summary] = await session.run("paths", [{ job, first, count: end - first }], { shares });
    total = mergeSummaries([total, { ...summary, samples: [] }]);
    await take(summary, total, end === paths);
  }
  return total;
}

/** Runs rounds of growing size, and shows `take` the paths so far after each but the last. */
export function growEnsemble(
  session: Session,
  { job, paths }: Ensemble,
  take: (summary: Summary) => void,
): Promise<Summary> {
  const granule = session.granule(job);
  const endAfter = (end: number): number =>
    GROWTH * end || granule * Math.ceil(FIRST_PATHS / granule);
  return runInRounds(session, { job, paths, endAfter }, (_, total, isLast) => {
    if (!isLast) take(total);
  });
}

export function shapeOf({ job, paths, shown }: Ensemble): PathShape {
  const names = job.network.observables.slice(0, shown).map(({ name }) => name);
  return { paths, times: job.times, names };
}

/** Leaves out the observables that are not shown. */
function chunkOf({ job, shown }: Ensemble, { first, values }: Samples): PathChunk {
  const stride = job.network.observables.length;
  const count = values.length / entryCount(job);
  const kept = stride === shown ? values : values.filter((_, at) => at % stride < shown);
  return { first, count, values: kept };
}

/** Hands every path to `take`, and gives the summary of them all. */
export async function streamPaths(
  session: Session,
  ensemble: Ensemble,
  take: (chunk: PathChunk) => Promise<void>,
): Promise<Summary> {
  const { paths, shown } = ensemble;
  const { method } = ensemble.setup;
  if (method.reportsOnly) {
    throw new RefusalError(`--method ${method.name} has no paths to give. Use another method.`);
  }
  if (shown === 0) throw new RefusalError("The model has nothing to observe, so it has no paths.");
  const job: Job = { ...ensemble.job, extras: { ...ensemble.job.extras, samples: true } };
  const granule = session.granule(job);
  const { size } = await session.decide("paths in a round", { size: "size" }, () => ({
    size: granule * Math.ceil(VALUES_PER_ROUND / (granule * entryCount(job))),
  }));
  return runInRounds(session, { job, paths, endAfter: (end) => end + size }, async (summary) => {
    for (const samples of summary.samples) await take(chunkOf(ensemble, samples));
  });
}

export async function savePaths(
  session: Session,
  ensemble: Ensemble,
  { platform, file }: { platform: Platform; file: string },
): Promise<Summary> {
  if (!platform.writePaths) {
    throw new RefusalError("A browser cannot write a file of paths. Iterate over paths() instead.");
  }
  return platform.writePaths(file, shapeOf(ensemble), (write) =>
    streamPaths(session, ensemble, write),
  );
}
