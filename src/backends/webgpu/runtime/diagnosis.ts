// Works out, in f64, why a lane failed: the model's fault, or only the device's.
import { beyondRange } from "../../../compiler/float32/refusals.js";
import {
  badAssignment,
  badPropensity,
  endlessEvents,
  short,
  unsolvedLeap,
} from "../../../model/failures.js";
import { stepLimit } from "../../step-limit.js";
import { setIndexOf } from "../../contract.js";
import type { Scope } from "../../../model/expression.js";
import { parameterSetWidth, startingScope } from "../../../model/network.js";
import { valuesJustAfter } from "../../../model/analysis/switches/switching.js";
import { realOfWord } from "../../../compiler/float32/constants.js";
import type { GpuProgram } from "../printer/gpu-program.js";
import { lostDigits } from "../refusals.js";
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
} as const;

/** The kept state of a lane that has failed. */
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
      case Status.endlessEvents:
        return endlessEvents(time);
      case Status.unsolved:
        return unsolvedLeap(time);
      case Status.lostDigits:
        return lostDigits(this.program.watched);
      case Status.badPropensity:
        return this.propensityError() ?? this.rangeError("A propensity");
      default:
        return this.rangeError("A count, a leap or an assigned value");
    }
  }

  private word(place: string): number {
    return this.words[this.program.shader.offsets.get(place) as number];
  }

  private get time(): number {
    return longOfWords(this.word("now[0]"), this.word("now[1]")) * this.program.tickLength;
  }

  private rangeError(what: string): Error {
    return beyondRange(`${what} at time ${short(this.time)}`);
  }

  private scopeOf(path: string): Scope {
    const { job, network, timetable } = this.program;
    const parameterSet = job.parameterSets.subarray(
      setIndexOf(job, this.replicate) * parameterSetWidth(job.network),
    );
    const scheduled = timetable.stops[Math.max(0, this.word("stop") - 1)].variables;
    return {
      parameter: startingScope(job.network, parameterSet).parameter,
      species: job.network.species.map((_, at) => this.word(`${path}.counts[${at}]`) | 0),
      variable: scheduled.map((value, at) =>
        network.model.schedule.isScheduled[at]
          ? value
          : realOfWord(this.word(`${path}.variables[${at}]`)),
      ),
      time: this.time,
    };
  }

  private propensityError(): Error | undefined {
    const { reactions } = this.program.job.network;
    const formulas = reactions.map(({ propensity }) => propensity);
    for (const path of this.program.recipe.paired ? ["path", "partner"] : ["path"]) {
      const scope = this.scopeOf(path);
      // In the middle of its leap a partner may be negative, and its rates are not in use.
      if (Array.from(scope.species).some((count) => count < 0)) continue;
      const rates = valuesJustAfter(formulas, scope);
      const at = rates.findIndex((rate) => !(rate >= 0 && rate < Infinity));
      if (at >= 0) return badPropensity(reactions[at].name, rates[at], scope.time);
    }
    return undefined;
  }
}
