// The layout of `Stop` in shaders/path/timetable.wgsl, and the generated code that reads its signals.
import { wordOfReal } from "../../../../compiler/float32/constants.js";
import type { Float32Model } from "../../../../compiler/float32/model.js";
import { beyondRange } from "../../../../compiler/float32/refusals.js";
import type { Signal } from "../../../../compiler/float32/signals.js";
import { MOST_BINDING_BYTES } from "../../device/device.js";
import { type PolynomialFit, POLYNOMIAL_TERMS } from "../../../../compiler/timetable/panels.js";
import type { Stop } from "../../../../compiler/timetable/stops.js";
import { tickWords } from "../../../../compiler/timetable/ticks.js";
import { flushed } from "../../../../compiler/timetable/timetable.js";

const [NONE, EDGE] = [0xffffffff, 0xfffffffe];
const WORDS_BEFORE_SIGNALS = 9;
const WORDS_PER_FIT = POLYNOMIAL_TERMS + 2;

/** A shorter leap or span would lose its length to the clock's rounding. */
const FEWEST_TICKS = 2 ** 16;

/** Every signal's value, then the fit of each smooth one; padded, as a Stop aligns to two words. */
export function signalWordCount(signals: readonly Signal[]): number {
  return (signals.length + WORDS_PER_FIT * signals.filter(({ isSmooth }) => isSmooth).length) | 1;
}

function signalValues({ signals: values, fits }: Stop, signals: readonly Signal[]): number[] {
  const level = (value: number): PolynomialFit => ({
    coefficients: [...Array<number>(POLYNOMIAL_TERMS - 1).fill(0), value],
    low: value,
    high: value,
  });
  const shapes = fits ?? values.filter((_, at) => signals[at].isSmooth).map(level);
  return [
    ...values,
    ...shapes.flatMap(({ coefficients, low, high }) => [...coefficients, low, high]),
  ];
}

export function timetableWords({
  timetable: { stops },
  network,
  tickLength,
}: Float32Model): Uint32Array {
  const { signals } = network.signals;
  const width = WORDS_BEFORE_SIGNALS + signalWordCount(signals);
  if (4 * width * stops.length > MOST_BINDING_BYTES)
    throw beyondRange("The table of rates in time");
  const words = new Uint32Array(width * stops.length);
  stops.forEach((stop, at) => {
    const { time, leaps } = stop;
    const leapLength = leaps > 0 ? (time - stops[at - 1].time) / leaps : 0;
    if (leaps >= 2 ** 32 || (leaps > 0 && leapLength < FEWEST_TICKS * tickLength)) {
      throw beyondRange(`A step of ${leapLength} in so long a run`);
    }
    const panelLength = stop.fits ? stops[at + 1].time - time : 0;
    words.set(
      [
        ...tickWords(time, tickLength),
        stop.output ?? (stop.isEdge ? EDGE : NONE),
        stop.event ?? NONE,
        leaps,
        wordOfReal(leapLength),
        ...tickWords(leapLength, tickLength),
        wordOfReal(panelLength),
        ...signalValues(stop, signals).map((value) => wordOfReal(flushed(value))),
      ],
      at * width,
    );
  });
  return words;
}

export function signalCode(signals: readonly Signal[]): string {
  const set = (variable: number, code: string): string =>
    `  (*state).variables[${variable}] = ${code};\n`;
  const word = (at: number): string => `timetable[panel].signals[${at}]`;
  const smooth = signals
    .filter(({ isSmooth }) => isSmooth)
    .map(({ variable }, at) => ({ variable, start: signals.length + at * WORDS_PER_FIT }));
  return [
    "fn setSignals(state: ptr<private, Path>, panel: u32) {\n",
    ...signals.map(({ variable }, at) => set(variable, word(at))),
    ...smooth.flatMap(({ variable, start }) => [
      set(variable + 1, word(start + POLYNOMIAL_TERMS)),
      set(variable + 2, word(start + POLYNOMIAL_TERMS + 1)),
    ]),
    "}\nfn setSmoothSignals(state: ptr<private, Path>, panel: u32, place: f32) {\n",
    ...smooth.map(({ variable, start }) => set(variable, `smoothSignal(panel, ${start}u, place)`)),
    "}\n",
  ].join("");
}
