// The host's half of one path: its values in f64, its events and its delayed firings. Only the counts
// and the variables that rates read go to the kernel, so no rounding builds up in a variable.
import { fitsVariable } from "../../../compiler/float32/variables.js";
import { type Expression, literal, type Scope, straightLine } from "../../../model/expression.js";
import { parameterSetWidth } from "../../../model/network.js";
import { outOfRange } from "../../diagnosis.js";
import { compileFormulas, type Formulas } from "../../../compiler/float64/formulas.js";
import { type Program, programOf } from "../../../compiler/float64/program.js";
import type { Clock } from "../../host/clock.js";
import { Delays } from "../../host/delays.js";
import { Events } from "../../host/events.js";
import { FiringDrawer } from "../../host/firing-draws.js";
import type { Tallies } from "../../summary.js";
import type { PathLayout } from "../layout.js";
import type { KernelInstance } from "./instance.js";
import type { WasmJob } from "./wasm-job.js";

/** What the paths of all lanes share. */
export class HostProgram {
  readonly formulas: Program;
  /** The triggers of the events that the timetable orders, and those of the others. Each is 0 in the other list. */
  readonly timedTriggers?: Formulas;
  readonly ownTriggers?: Formulas;
  readonly observables: Formulas;
  /** Where the values of a stop go. */
  readonly stopPlaces: number[];
  readonly size: number;

  constructor(
    readonly job: WasmJob,
    readonly tallies: Tallies,
  ) {
    const { triggers, isTimed, stops, variableCount, accounts, observables } = job.program;
    this.formulas = programOf(job.network, "jumps");
    this.size = this.formulas.layout.size + variableCount + accounts.length;
    this.stopPlaces = stops.variables.map((index) => this.placeOfVariable(index));
    const placeOf = (node: Expression): number | undefined => {
      if (node.kind === "variable") return this.placeOfVariable(node.index);
      return "index" in node ? this.formulas.layout.placeOfSlot(node) : undefined;
    };
    this.observables = observables
      ? compileFormulas(straightLine(observables), placeOf)
      : this.formulas.observables;
    if (triggers.length === 0) return;
    [this.timedTriggers, this.ownTriggers] = [true, false].map((kind) => {
      const own = triggers.map((trigger, at) => (isTimed[at] === kind ? trigger : literal(0)));
      return compileFormulas(straightLine(own), placeOf);
    });
  }

  /** Signals and accounts lie after all the values of the 64-bit formulas. */
  placeOfVariable(index: number): number {
    const { layout, network } = this.formulas;
    return index + (index < network.variables.length ? layout.starts.variable : layout.size);
  }
}

export class HostPath {
  readonly values: Float64Array;
  readonly events?: Events;
  readonly delays?: Delays;
  readonly drawer?: FiringDrawer;
  private readonly hoisted: Float64Array;
  /** The network's own variables that the kernel reads. */
  private readonly shared: PathLayout["variables"];
  /** For the timed events: each trigger now and before, and what each kept when it was triggered. */
  private readonly timed: {
    now: Float64Array;
    before: boolean[];
    captured: (Float64Array | undefined)[];
  };
  private loadedSet = -1;

  constructor(
    private readonly host: HostProgram,
    private readonly layout: PathLayout,
    private readonly clock: Clock,
  ) {
    const { formulas: program, tallies, ownTriggers } = host;
    const { events, variables } = program.network;
    this.values = new Float64Array(host.size);
    this.hoisted = this.values.subarray(program.layout.starts.hoisted);
    this.shared = layout.variables.filter(({ index }) => index < variables.length);
    this.timed = { now: new Float64Array(events.length), before: [], captured: [] };
    if (ownTriggers)
      this.events = new Events({ program, clock, tallies }, this.values, true, ownTriggers);
    this.drawer = FiringDrawer.of(program, this.values, clock);
    if (program.delayed.length > 0)
      this.delays = new Delays(program, this.values, clock, this.drawer);
  }

  /** When a completion or a delayed event is next due. */
  get nextDue(): number {
    return Math.min(this.delays?.next ?? Infinity, this.events?.next ?? Infinity);
  }

  get scope(): Scope {
    const { starts } = this.host.formulas.layout;
    const { variables } = this.host.job.network;
    const { values, clock } = this;
    return {
      species: values.subarray(0, starts.variable),
      variable: values.subarray(starts.variable, starts.variable + variables.length),
      parameter: values.subarray(starts.parameter),
      time: clock.time,
    };
  }

  reset(set: number, eventSeed: number): void {
    const { values } = this;
    const { network, parameterSets } = this.host.job;
    const { layout, hoisted } = this.host.formulas;
    const [parameters, width] = [network.parameters.length, parameterSetWidth(network)];
    for (let at = parameters; at < width; at++)
      values[at - parameters] = parameterSets[set * width + at];
    if (set !== this.loadedSet) {
      for (let at = 0; at < parameters; at++)
        values[layout.starts.parameter + at] = parameterSets[set * width + at];
      hoisted.all(values, 0, this.hoisted);
      this.loadedSet = set;
    }
    this.drawer?.reset(eventSeed);
    this.delays?.reset();
    if (!this.events) return;
    this.events.reset(eventSeed);
    this.timed.before = network.events.map(({ initialValue }) => initialValue);
  }

  /** `word` is the lane's place in the first cell of its block. */
  readCounts({ integers }: KernelInstance, word: number): void {
    const { values } = this;
    const { counts } = this.layout;
    for (let at = 0; at < counts.length; at++) values[at] = integers[word + counts[at]];
  }

  writeState({ integers, reals }: KernelInstance, word: number): void {
    const { values, host, events } = this;
    const { counts, triggers } = this.layout;
    for (let at = 0; at < counts.length; at++) {
      const count = values[at];
      if (!(count >= 0 && count <= host.job.program.countLimit)) throw outOfRange(this.clock.time);
      integers[word + counts[at]] = count;
    }
    for (const variable of this.shared) {
      const value = values[host.placeOfVariable(variable.index)];
      if (!fitsVariable(value)) throw outOfRange(this.clock.time);
      reals[word + variable.word] = value;
    }
    for (const trigger of triggers)
      integers[word + trigger.word] = -(events as Events).wasTrue[trigger.event];
  }

  /** Carries out a stop's timed event, and takes the values that the timetable has there. */
  passStop(stop: number): void {
    const { values, timed, events } = this;
    const { stopPlaces, timedTriggers, job } = this.host;
    const { stops } = job.program;
    const event = stops.events[stop];
    if (event >= 0) events?.execute(event, timed.captured[event]);
    for (let at = 0; at < stopPlaces.length; at++)
      values[stopPlaces[at]] = stops.values[stop * stopPlaces.length + at];
    if (!events) return;
    timedTriggers?.all(values, this.clock.time, timed.now);
    for (let at = 0; at < timed.now.length; at++) {
      const isTrue = timed.now[at] !== 0;
      if (isTrue && !timed.before[at]) timed.captured[at] = events.capture(at);
      timed.before[at] = isTrue;
    }
  }

  /** Carries out the path's own events that are due. `Events` ends an endless cascade. */
  settle(): void {
    while (this.events?.executeNext());
  }
}
