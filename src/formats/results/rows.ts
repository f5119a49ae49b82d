import type { SimulateResult } from "./types.js";

/** Tidy: a row for each observable and time. */
export function courseRows({ times, observables }: SimulateResult): object[] {
  return observables.flatMap(({ name, mean, sd, standardError }) =>
    times.map((time, at) => ({
      name,
      time,
      mean: mean[at],
      sd: sd[at],
      standardError: standardError[at],
    })),
  );
}
