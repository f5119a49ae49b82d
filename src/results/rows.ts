// Tidy rows. Where there is more than moments, a column says which statistic a row holds.
import type {
  EnsembleFindings,
  EstimateResult,
  FirstPassage,
  Frequencies,
  ObservableCourse,
  ProbabilityResult,
  SimulateResult,
  SweepPoint,
  SweepResult,
} from "./types.js";

type Times = readonly number[];

function momentRows({ name, mean, sd, standardError }: ObservableCourse, times: Times): object[] {
  return times.map((time, at) => ({
    name,
    time,
    mean: mean[at],
    sd: sd[at],
    standardError: standardError[at],
  }));
}

function binRows(subject: object, { values, counts, relativeError }: Frequencies): object[] {
  return values.map((value, at) => ({ ...subject, value, count: counts[at], relativeError }));
}

function furtherRows(course: ObservableCourse, times: Times): object[] {
  const { name, quantiles = [], histogram = [], timeAverage } = course;
  return [
    ...quantiles.flatMap(({ values, ...quantile }) =>
      times.map((time, at) => ({
        statistic: "quantile",
        name,
        time,
        value: values[at],
        ...quantile,
      })),
    ),
    ...histogram.flatMap((bins, at) =>
      binRows({ statistic: "histogram", name, time: times[at] }, bins),
    ),
    ...(timeAverage ? [{ statistic: "timeAverage", name, ...timeAverage }] : []),
  ];
}

function passageRows(passage: FirstPassage, times: Times): object[] {
  const { condition: name, reached, quantiles = [], histogram, ...spread } = passage;
  return [
    ...times.map((time, at) => ({ statistic: "reached", name, time, value: reached[at] })),
    { statistic: "firstPassage", name, ...spread },
    ...quantiles.map((quantile) => ({ statistic: "firstPassageQuantile", name, ...quantile })),
    ...(histogram ? binRows({ statistic: "firstPassageHistogram", name }, histogram) : []),
  ];
}

function findingRows(findings: EnsembleFindings, times: Times): object[] {
  const { observables, covariances = [], firstPassage } = findings;
  const moments = observables.flatMap((course) => momentRows(course, times));
  const further = [
    ...observables.flatMap((course) => furtherRows(course, times)),
    ...covariances.flatMap(({ names: [name, other], covariance, correlation }) =>
      times.map((time, at) => {
        const figures = { covariance: covariance[at], correlation: correlation[at] };
        return { statistic: "covariance", name, time, other, ...figures };
      }),
    ),
    ...(firstPassage ? passageRows(firstPassage, times) : []),
  ];
  if (further.length === 0) return moments;
  return [...moments.map((row) => ({ statistic: "moments", ...row })), ...further];
}

export function courseRows(result: SimulateResult): object[] {
  return findingRows(result, result.times);
}

/** A parameter's column has its name, or `parameters.NAME` where a statistic's column has that. */
function rowsByPoint<Point extends Pick<SweepPoint, "parameters" | "error">>(
  points: Point[],
  rowsOf: (point: Point) => object[],
): object[] {
  const byPoint = points.map((point) =>
    point.error === undefined ? rowsOf(point) : [{ error: point.error }],
  );
  const taken = new Set<string>();
  for (const row of byPoint.flat()) for (const column in row) taken.add(column);
  return points.flatMap(({ parameters }, at) => {
    const cells = Object.entries(parameters).map(([name, value]) => [
      taken.has(name) ? `parameters.${name}` : name,
      value,
    ]);
    const place = Object.fromEntries(cells);
    return byPoint[at].map((row) => ({ ...place, ...row }));
  });
}

export function sweepRows({ times, points }: SweepResult): object[] {
  return rowsByPoint(points, (findings) => findingRows(findings, times));
}

export function estimateRows({ estimates, points }: EstimateResult | ProbabilityResult): object[] {
  return points ? rowsByPoint(points, (point) => point.estimates) : estimates;
}
