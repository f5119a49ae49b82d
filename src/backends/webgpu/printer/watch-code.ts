// The model's part of shaders/path/precision.wgsl. Where no formula can lose digits, it is all empty.
import { slotsRead } from "../../../model/analysis/dependencies.js";
import type { Expression } from "../../../model/expression.js";
import type { Recipe } from "../method.js";
import type { Watched } from "../../../compiler/precision/precision.js";
import { AMOUNT } from "../../../compiler/precision/bounds.js";
import type { DeviceNetwork } from "../../../compiler/device-network.js";
import { FunctionWriter, type ShaderContext } from "./function-writer.js";
import { asCondition, asRealOr } from "./values.js";

/** An error that is undefined, or beyond f32, stands as one that no path accepts. */
const UNKNOWN_ERROR = 2 ** 110;

/** Writes the functions, and notes whose formulas they watch. */
export class WatchWriter {
  /** Such as `reaction "bind"`, for messages. */
  readonly owners = new Set<string>();
  private readonly outputs: Expression[];

  constructor(
    private readonly network: DeviceNetwork,
    private readonly vocabulary: ShaderContext,
    private readonly recipe: Recipe,
  ) {
    this.outputs = recipe.outputs ?? network.computedOutputs;
  }

  code(): string {
    return this.rates() + this.triggers() + this.assignments() + this.observables();
  }

  private rates(): string {
    const { precision } = this.vocabulary;
    const isReal = !!(this.recipe.hasRealCounts || this.recipe.isImplicit);
    const watched = this.network.reactions.flatMap(({ name, propensity }) =>
      this.of(`reaction "${name}"`, precision.watched([propensity], isReal)),
    );
    return this.write("watchRates(state: Path, duration: f32)", isReal, (writer) =>
      notes(writer, watched, "duration * rateDivergence"),
    );
  }

  private triggers(): string {
    const doubts = this.network.events.flatMap(({ name, trigger }) =>
      this.of(`event "${name}"`, [this.vocabulary.precision.doubtOf(trigger) ?? []].flat()),
    );
    return this.write("watchTriggers(state: Path)", false, (writer) =>
      doubts.map((doubt) => `demand(!${asCondition(writer.value(doubt))}, LOST_DIGITS);`),
    );
  }

  private assignments(): string {
    const { precision } = this.vocabulary;
    const { hasRealCounts = false } = this.recipe;
    const observed = new Set(slotsRead(this.outputs, "variable"));
    return this.write("watchAssignments(state: Path, event: u32)", hasRealCounts, (writer) =>
      this.network.events.flatMap(({ name, assignments }, event) => {
        const counts = assignments.filter(({ target }) => target.kind === "species");
        const sums = assignments.filter(
          ({ target }) => target.kind === "variable" && observed.has(target.index),
        );
        const [ofCounts, ofSums] = [
          precision.watched(
            counts.map(({ value }) => value),
            hasRealCounts,
          ),
          sums.flatMap((assignment) => precision.incrementOf(assignment)),
        ].map((watched) => this.of(`event "${name}"`, watched));
        return [
          ...notes(writer, ofCounts, `f32(event == ${event}u) * countDivergence`),
          ...notes(writer, ofSums, `f32(event == ${event}u) * valueDivergence`),
        ];
      }),
    );
  }

  private observables(): string {
    const { hasRealCounts = false } = this.recipe;
    const watched = this.vocabulary.precision.watched(this.outputs, hasRealCounts);
    return this.write("watchOutputs(state: Path)", hasRealCounts, (writer) =>
      notes(writer, this.of("an observable", watched), "valueDivergence"),
    );
  }

  private of<Item>(owner: string, watched: Item[]): Item[] {
    if (watched.length > 0) this.owners.add(owner);
    return watched;
  }

  private write(
    signature: string,
    isReal: boolean,
    statements: (writer: FunctionWriter) => string[],
  ): string {
    const { vocabulary, network, recipe } = this;
    const writer = new FunctionWriter(vocabulary, isReal ? AMOUNT : undefined);
    const lines = statements(writer);
    vocabulary.isWatched ||= lines.length > 0;
    if (!isReal || lines.length === 0) return writer.finish(signature, lines);
    const counts = network.source.species.map((_, at) => `f32(state.counts[${at}])`);
    const amounts = recipe.hasRealCounts ? "amountsOf(state)" : `Amounts(${counts.join(", ")})`;
    return writer.finish(signature, lines, [`let amounts = ${amounts};`]);
  }
}

function notes(writer: FunctionWriter, watched: Watched[], measure: string): string[] {
  return watched.map(({ value, error }) => {
    const bound = asRealOr(writer.value(error), UNKNOWN_ERROR);
    return `noteDivergence(${measure}(${asRealOr(writer.value(value), 0)}, ${bound}));`;
  });
}
