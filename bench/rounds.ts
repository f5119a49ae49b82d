// Times several pieces of work in turn, round after round, so that a slow spell of the machine
// touches all of them alike. Figures are medians over the rounds.
export const ROUNDS = 5;

export function median(values: readonly number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** For each measurement, what it gave in each round. */
export async function interleaved<Outcome>(
  measurements: readonly (() => Outcome | Promise<Outcome>)[],
): Promise<Outcome[][]> {
  const outcomes = measurements.map((): Outcome[] => []);
  for (let round = 0; round < ROUNDS; round++)
    for (const [at, measure] of measurements.entries()) outcomes[at].push(await measure());
  return outcomes;
}

/** The median, over the rounds, of one measurement divided by another. */
export function medianRatio(above: readonly number[], below: readonly number[]): number {
  return median(above.map((value, round) => value / below[round]));
}
