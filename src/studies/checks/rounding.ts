import type { Tallies } from "../../backends/summary.js";
import type { Warning } from "../../model/errors.js";

export function roundingWarnings({ rounded }: Tallies): Warning[] {
  if (rounded === 0) return [];
  const message =
    `An event set a count to a value that is not whole. It was rounded up or down at random, so ` +
    `that its mean and the sums that the event conserves are kept. To round in another way, ` +
    `write floor or ceil in the event.`;
  return [{ code: "rounded-event-counts", message }];
}
