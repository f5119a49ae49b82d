// The draws of one path's events.
import type { Program } from "../../compiler/float64/program.js";
import { DRAW_STAGES, type DrawStage } from "../../model/draws.js";
import { RandomStream } from "../../numerics/random/stream.js";
import type { Clock } from "./clock.js";
import { CompiledDraw, DRAW_CHANNELS } from "./draws.js";

type CompiledStages = Record<DrawStage, CompiledDraw[]> & {
  stream: number;
  /** Those of the draws that are made before the event waits, and read after it. */
  heldPlaces: number[];
};

function compiledStages(program: Program): (CompiledStages | undefined)[] {
  return program.network.events.map(
    ({ name, draws, delay, priority, useValuesFromTriggerTime }) => {
      if (!draws) return undefined;
      const [atTrigger, forPriority, atExecution] = DRAW_STAGES.map((stage) =>
        draws[stage].map((draw) => new CompiledDraw(program, draw, `Event "${name}"`)),
      );
      const holds = priority ?? (delay && !useValuesFromTriggerTime);
      const heldPlaces = holds ? [...atTrigger, ...forPriority].map(({ place }) => place) : [];
      return { stream: draws.stream, atTrigger, forPriority, atExecution, heldPlaces };
    },
  );
}

/** The nth time that an event draws, it reads the same random numbers on every path of a replicate. */
export class EventDrawer {
  private readonly events: (CompiledStages | undefined)[];
  private readonly random = new RandomStream();
  /** How often each event has drawn. */
  private readonly counts: Float64Array;
  private seed = 0;

  constructor(
    program: Program,
    private readonly values: Float64Array,
    private readonly clock: Clock,
  ) {
    this.events = program.once(compiledStages);
    this.counts = new Float64Array(this.events.length);
  }

  reset(seed: number): void {
    this.seed = seed;
    this.counts.fill(0);
  }

  draw(event: number, stage: DrawStage): void {
    const own = this.events[event];
    if (!own || own[stage].length === 0) return;
    this.random.reset(this.seed, own.stream, this.counts[event]++, DRAW_CHANNELS.events);
    for (const draw of own[stage]) draw.make(this.values, this.clock.time, this.random);
  }

  /** What an event must keep of its draws while it waits, if anything. */
  save(event: number): number[] | undefined {
    const places = this.events[event]?.heldPlaces;
    return places?.length ? places.map((place) => this.values[place]) : undefined;
  }

  restore(event: number, drawn: readonly number[]): void {
    this.events[event]?.heldPlaces.forEach((place, at) => (this.values[place] = drawn[at]));
  }

  /** Makes a waiting event's priority ready to be evaluated, and gives what it is to keep now. */
  forPriority(event: number, drawn: readonly number[]): number[] | undefined {
    this.restore(event, drawn);
    this.draw(event, "forPriority");
    return this.save(event);
  }
}
