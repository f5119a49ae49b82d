// The command `sweep`, and its result as text.
import type { SweepPoint, SweepResult } from "../../results/ensemble.js";
import { columns, rounded, runLine } from "../../results/layout.js";
import { sweepRows } from "../../results/rows.js";
import { loadModel, sweep } from "../../node/index.js";
import { sweepOptions } from "../../studies/sweep/index.js";
import { type CommandEntry, modelOperand } from "./entry.js";
import { courseCells, courseHead, sideBySide } from "../text/findings.js";

function placeOf({ parameters }: SweepPoint): string[] {
  return Object.values(parameters).map((value) => rounded(value, 12));
}

/** For each observable, and for first passage, a head and then a row for each point. */
function groupsOf(points: SweepPoint[], last: number): string[][][] {
  const groups = points[0].observables.map((first, at) => [
    [...courseHead(first), ...(first.timeAverage ? ["time average"] : [])],
    ...points.map(({ observables: { [at]: course } }) => [
      ...courseCells(course, last),
      ...(course.timeAverage ? [rounded(course.timeAverage.mean)] : []),
    ]),
  ]);
  const passages = points.flatMap(({ firstPassage: passage }) =>
    passage ? [[rounded(passage.mean), `${rounded(100 * passage.neverReached)}%`]] : [],
  );
  return passages.length > 0 ? [...groups, [["first passage", "never"], ...passages]] : groups;
}

function paragraphs({ times, points, run }: SweepResult): string[] {
  const names = Object.keys(points[0].parameters);
  const sound = points.filter(({ error }) => error === undefined);
  const failures = points.flatMap((point) =>
    point.error ? [[...placeOf(point), point.error]] : [],
  );
  const last = times.length - 1;
  return [
    `At time ${rounded(times[last], 12)}; --json and --out give all that was recorded.`,
    ...sideBySide(names, sound.map(placeOf), groupsOf(sound, last)),
    ...(failures.length > 0 ? [columns([[...names, "failed"], ...failures], Infinity)] : []),
    runLine(run),
  ];
}

export const sweepCommand: CommandEntry<SweepResult> = {
  name: "sweep",
  summary: "simulate over a grid of parameters, in one run",
  operand: modelOperand,
  options: sweepOptions,
  examples: [
    "gene.ant --until 1 --observe D --vary k1=10,25,50 --vary k3=1e-4:1e-2:5:log",
    "gene.ant --until 1 --rows points.csv --common-numbers --out sweep.csv",
  ],
  run: async ([path], options) => sweep(await loadModel(path), options),
  paragraphs,
  rows: sweepRows,
};
