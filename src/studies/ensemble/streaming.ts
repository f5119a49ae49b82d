// Whole paths in order, a round at a time, so that memory does not grow with their number.
import type { PathChunk, PathShape } from "../../results/path-file.js";
import { entryCount, type Job } from "../../backends/contract.js";
import { mergeSummaries, type Samples, type Summary } from "../../backends/summary.js";
import { RefusalError } from "../../model/errors.js";
import type { Platform } from "../../execution/platform.js";
import type { Session } from "../../execution/session.js";
import type { Ensemble } from "./plan.js";

const VALUES_PER_ROUND = 2 ** 21;

export function shapeOf({ job, paths, shown }: Ensemble): PathShape {
  const names = job.network.observables.slice(0, shown).map(({ name }) => name);
  return { paths, times: job.times, names };
}

/** Leaves out the observables that are not shown. */
function chunkOf({ job, shown }: Ensemble, { first, values }: Samples): PathChunk {
  const stride = job.network.observables.length;
  const count = values.length / entryCount(job);
  return {
    first,
    count,
    values: stride === shown ? values : values.filter((_, at) => at % stride < shown),
  };
}

/** Hands every path to `take`, and gives the summary of them all. */
export async function streamPaths(
  session: Session,
  ensemble: Ensemble,
  take: (chunk: PathChunk) => Promise<void>,
): Promise<Summary> {
  const { paths, shown } = ensemble;
  const { method } = ensemble.setup;
  if (method.deterministic && method.name !== "ode") {
    throw new RefusalError(`--method ${method.name} has no paths to give. Use another method.`);
  }
  if (shown === 0) throw new RefusalError("The model has nothing to observe, so it has no paths.");
  const job: Job = { ...ensemble.job, extras: { ...ensemble.job.extras, samples: true } };
  const granule = session.granule(job);
  const size = granule * Math.ceil(VALUES_PER_ROUND / (granule * entryCount(job)));
  let total = mergeSummaries([]);
  for (let first = 0; first < paths; first += size) {
    const count = Math.min(size, paths - first);
    const shares = { from: first / paths, to: (first + count) / paths };
    const [summary] = await session.run("paths", [{ job, first, count }], { shares });
    for (const samples of summary.samples) await take(chunkOf(ensemble, samples));
    total = mergeSummaries([total, { ...summary, samples: [] }]);
  }
  return total;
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
