// The passes of an array, one for each dispatch, and the layout of `Launch` in
// shaders/methods/population/array/driver.wgsl.
import { longWords, tickWords } from "../../../compiler/timetable/ticks.js";
import type { ArrayPlan } from "../../../methods/population/array/plan.js";
import { TERM_LENGTH } from "../../../methods/population/array/score.js";
import { quadsFor } from "../../../methods/population/array/webgpu.js";
import { stepLimit } from "../../step-limit.js";
import type { GpuProgram } from "../printer/gpu-program.js";

export interface ArrayPass {
  /** The stop that the pass heads for, and the time at which the pass starts. */
  stop: number;
  time: number;
  /** The leaps before this pass. */
  leapsDone: number;
  leaps: boolean;
  arrives: boolean;
  /** The output that the pass ends with. */
  output?: number;
}

export function passesOf({ timetable: { stops }, job }: GpuProgram): ArrayPass[] {
  const passes: ArrayPass[] = [];
  let leapsDone = 0;
  stops.forEach(({ time: end, leaps, output }, stop) => {
    const start = leaps > 0 ? stops[stop - 1].time : end;
    if (leaps === 0)
      passes.push({ stop, time: end, leapsDone, leaps: false, arrives: true, output });
    for (let leap = 0; leap < leaps; leap++, leapsDone++) {
      const time = start + ((end - start) * leap) / leaps;
      if (leapsDone >= job.maxSteps) throw stepLimit(job, time);
      const arrives = leap === leaps - 1;
      passes.push({ stop, time, leapsDone, leaps: true, arrives, ...(arrives && { output }) });
    }
  });
  return passes;
}

/** Before the first leap all chains are alike. */
export function needsSort(plan: ArrayPlan, pass: ArrayPass | undefined): boolean {
  return !!pass?.leaps && pass.leapsDone > 0 && plan.levels.length > 0;
}

/** What is the same for all the passes of a batch. */
export interface ArraySchedule {
  program: GpuProgram;
  plan: ArrayPlan;
  passes: ArrayPass[];
}

const HEAD_WORDS = 36;

function partsOf({ plan, program }: ArraySchedule): { terms: number; rates: number; end: number } {
  const { species, reactions } = program.job.network;
  const terms = HEAD_WORDS + 4 * quadsFor(plan.levels.length);
  const rates = terms + TERM_LENGTH * Math.max(1, species.length);
  return { terms, rates, end: rates + 4 * quadsFor(reactions.length) };
}

export function launchLength(schedule: ArraySchedule): number {
  return partsOf(schedule).end;
}

function writeScore(schedule: ArraySchedule, leap: number, words: Uint32Array): void {
  const parts = partsOf(schedule);
  const reals = new Float32Array(words.buffer);
  // Rounding may give the device a leap more than the survey had, where two stops nearly meet.
  const { scores } = schedule.plan;
  const { offset, terms, rateWeights } = scores[Math.min(leap, scores.length - 1)];
  reals[28] = offset;
  for (let at = 0; at < terms.length; at += TERM_LENGTH) {
    reals.set(terms.subarray(at + 1, at + TERM_LENGTH), parts.terms + at);
    words[parts.terms + at + 3] = terms[at];
  }
  schedule.program.network.order.forEach(
    (source, at) => (reals[parts.rates + at] = rateWeights[source] ?? 0),
  );
}

/** `shape` is the sorter's, and `first` the index of the batch's first array. */
export function launchWords(
  schedule: ArraySchedule,
  index: number,
  { shape, first }: { shape: Uint32Array; first: number },
): Uint32Array {
  const { plan, passes } = schedule;
  const { job, shader, tickLength } = schedule.program;
  const { stop, time, leapsDone, leaps, arrives } = passes[index];
  const writesKeys = needsSort(plan, passes[index + 1]);
  const flags = [index === 0, leaps, needsSort(plan, passes[index]), arrives, writesKeys];
  const words = new Uint32Array(launchLength(schedule));
  words.set([
    ...shape,
    1,
    shader.words,
    plan.points.halfBits,
    plan.points.table.length,
    stop,
    ...flags.map(Number),
    ...tickWords(time, tickLength),
    plan.firstDimension + leapsDone * plan.dimensionsPerLeap,
    leapsDone,
  ]);
  words.set([job.stream, ...longWords(job.seed), ...longWords(first)], 29);
  new Float32Array(words.buffer).set([tickLength, 1 / tickLength], 26);
  plan.levels.forEach(({ keyBits }, level) => (words[HEAD_WORDS + level] = keyBits));
  if (writesKeys) writeScore(schedule, passes[index + 1].leapsDone, words);
  return words;
}

export function pointWords({ points, pointOfRank = new Int32Array(0) }: ArrayPlan): Uint32Array {
  const words = new Uint32Array(points.table.length + pointOfRank.length);
  words.set(points.table);
  words.set(pointOfRank, points.table.length);
  return words;
}
