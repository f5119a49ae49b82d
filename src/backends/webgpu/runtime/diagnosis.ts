// Works out, in f64, why a lane failed: the model's fault, or only the device's.
import { lostDigits } from "../../../compiler/float32/refusals.js";
import { ModelError } from "../../../model/errors.js";
import { badAssignment, endlessEvents, short, unsolvedLeap } from "../../../model/failures.js";
import { stepLimit } from "../../step-limit.js";
import { setIndexOf } from "../../contract.js";
import type { Scope } from "../../../model/expression.js";
import { parameterSetWidth, startingScope } from "../../../model/network.js";
import { outOfRange, propensityError } from "../../diagnosis.js";
import { realOfWord } from "../../../compiler/float32/constants.js";
import type { GpuProgram } from "../printer/gpu-program.js";
import { drawFaults } from "../printer/model/draw-code.js";
import { longOfWords } from "../../../compiler/timetable/ticks.js";

/** As in shaders/path/status.wgsl. */
export const Status = {
  badPropensity: 2,
  outOfRange: 3,
  stepLimit: 4,
  badAssignment: 5,
  endlessEvents: 6,
  queueFull: 7,
  unsolved: 8,
  lostDigits: 9,
  badDraw: 10,
} as const;

/** The kept state of a lane that has failed, and then its counts if those lie in storage. */
export class FailedLane {
  constructor(
    private readonly program: GpuProgram,
    private readonly replicate: number,
    private readonly words: Uint32Array,
  ) {}

  get status(): number {
    return this.word("status");
  }

  error(): Error {
    const { time } = this;
    const { job, network } = this.program;
    switch (this.status) {
      case Status.stepLimit:
        return stepLimit(job, time);
      case Status.badAssignment:
        return badAssignment(network.events[this.word("culprit")].name, time);
      case Status.badDraw: {
        const fault = [...drawFaults(network).values()][this.word("badDraw")];
        return new ModelError(`${fault}, near time ${short(time)}.`);
      }
      case Status.endlessEvents:
        return endlessEvents(time);
      case Status.unsolved:
        return unsolvedLeap(time);
      case Status.lostDigits:
        return lostDigits(this.program.watched);
      case Status.badPropensity: {
        const paths = this.program.recipe.paired ? ["path", "partner"] : ["path"];
        return propensityError(
          job.network,
          paths.map((path) => this.scopeOf(path)),
        );
      }
      default:
        return outOfRange(time);
    }
  }

  private word(place: string): number {
    return this.words[this.program.shader.offsets.get(place) as number];
  }

  private count(path: string, species: number): number {
    const { tables, shader } = this.program;
    if (!tables) return this.word(`${path}.counts[${species}]`) | 0;
    return this.words[shader.words + this.word(`${path}.start`) + species] | 0;
  }

  private get time(): number {
    return longOfWords(this.word("now[0]"), this.word("now[1]")) * this.program.tickLength;
  }

  private scopeOf(path: string): Scope {
    const { job, network, timetable } = this.program;
    const parameterSet = job.parameterSets.subarray(
      setIndexOf(job, this.replicate) * parameterSetWidth(job.network),
    );
    const scheduled = timetable.stops[Math.max(0, this.word("stop") - 1)].variables;
    return {
      parameter: startingScope(job.network, parameterSet).parameter,
      species: job.network.species.map((_, at) => this.count(path, at)),
      variable: scheduled.map((value, at) =>
        network.model.schedule.isScheduled[at]
          ? value
          : realOfWord(this.word(`${path}.variables[${at}]`)),
      ),
      time: this.time,
    };
  }
}
