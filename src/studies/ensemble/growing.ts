// An ensemble in rounds of growing size, for whoever wants to watch it fill.
import { mergeSummaries, type Summary } from "../../backends/summary.js";
import type { Session } from "../../execution/session.js";
import type { Ensemble } from "./plan.js";

const FIRST_PATHS = 256;
/** Few rounds, since a small one takes a GPU as long as a large one. */
const GROWTH = 3;

/** Gives the summary that one round would, and shows `take` what it has after each but the last. */
export async function growEnsemble(
  session: Session,
  { job, paths }: Ensemble,
  take: (summary: Summary) => void,
): Promise<Summary> {
  const granule = session.granule(job);
  let total = mergeSummaries([]);
  let first = 0;
  for (let end = granule * Math.ceil(FIRST_PATHS / granule); first < paths; end *= GROWTH) {
    const count = Math.min(end, paths) - first;
    const shares = { from: first / paths, to: (first + count) / paths };
    const [summary] = await session.run("paths", [{ job, first, count }], { shares });
    total = mergeSummaries([total, summary]);
    first += count;
    if (first < paths) take(total);
  }
  return total;
}
