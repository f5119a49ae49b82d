// Switches that read no state take the same course on every path of a parameter set. It is found
// once, as far as any path has gone, and then played back.
import { slotsRead } from "../dependencies.js";
import type { Application } from "../../expression.js";
import { Switchboard, type SwitchScope } from "./switchboard.js";
import type { Phase } from "./switching-timer.js";

/** Past this many numbers the record starts afresh, and a later path has to find the rest again. */
const MOST_NUMBERS = 2 ** 22;

export interface SwitchRecordOptions {
  firstVariable: number;
  horizon: number;
  /** Whether anything reads the switches exactly at a moment, as a trigger does. */
  isReadAtMoments: boolean;
}

/** Stands in for a `Switchboard` whose every `next` is followed by a `set` at the time that it gave. */
export class SwitchRecord {
  /** The number of the moment that `set` plays. Moment 0 is time 0. */
  moment = 0;
  private readonly board: Switchboard;
  private readonly parameters: number[];
  private readonly own: SwitchScope & { parameter: number[] };
  /** The number of the first moment on record. */
  private first = 0;
  /** For each moment on record, the time of the next. */
  private readonly nextTimes: number[] = [];
  /** Where the changes of each phase of each moment start. A change is a variable and its value. */
  private readonly starts = [0];
  private readonly changes: number[] = [];

  constructor(
    switches: readonly Application[],
    private readonly options: SwitchRecordOptions,
  ) {
    const { firstVariable } = options;
    this.board = new Switchboard(switches, firstVariable);
    this.parameters = slotsRead(switches, "parameter");
    const variable = new Float64Array(firstVariable + switches.length);
    this.own = { species: [], variable, parameter: [], time: 0 };
    this.board.onChange = (index) =>
      this.changes.push(firstVariable + index, variable[firstVariable + index]);
  }

  /** Goes back to time 0, with the scope's parameters. */
  reset({ parameter }: SwitchScope): void {
    this.moment = 0;
    const known = this.own.parameter;
    if (this.parameters.every((index) => Object.is(known[index], parameter[index]))) return;
    this.own.parameter = Array.from(parameter);
    this.rewind();
  }

  set({ variable }: SwitchScope, phase: Phase): void {
    const { changes, starts } = this;
    const place = 2 * this.placeOfMoment();
    const end = starts[place + (phase === "at" ? 1 : 2)];
    for (let at = starts[place]; at < end; at += 2) variable[changes[at]] = changes[at + 1];
  }

  /** Moves on to the next moment, and gives its time; Infinity if there is none by the horizon. */
  next(): number {
    const time = this.nextTimes[this.placeOfMoment()];
    this.moment++;
    return time;
  }

  private placeOfMoment(): number {
    if (this.moment < this.first) this.rewind();
    while (this.moment >= this.first + this.nextTimes.length) this.extend();
    return this.moment - this.first;
  }

  private rewind(): void {
    this.board.reset();
    this.own.time = 0;
    this.startAt(0);
  }

  private startAt(moment: number): void {
    this.first = moment;
    this.nextTimes.length = this.changes.length = 0;
    this.starts.length = 1;
  }

  private extend(): void {
    const { board, own, changes, nextTimes } = this;
    if (changes.length + nextTimes.length > MOST_NUMBERS)
      this.startAt(this.first + nextTimes.length);
    if (this.options.isReadAtMoments) board.set(own, "at");
    this.starts.push(changes.length);
    board.set(own, "after");
    this.starts.push(changes.length);
    nextTimes.push((own.time = board.next(own, this.options.horizon)));
  }
}
