// Lists the values that a reaction's bursts can take in a state, with their chances, for the master equation.
import type { Program } from "../../compiler/float64/program.js";
import type { BurstOutcomes } from "../../master-equation/solver.js";
import { burstFormulas, type Effect } from "../../model/effects.js";
import { RefusalError } from "../../model/errors.js";
import { nodesOf } from "../../model/expression.js";
import { countTable, meanOfVariate } from "../../numerics/distributions/variates.js";
import { type CompiledBurst, compiledFirings } from "../host/firing-draws.js";

const MOST_OUTCOMES = 2 ** 18;

/** For bursts that read the state, the lists of past states are kept up to this many outcomes in all. */
const MOST_KEPT_OUTCOMES = 2 ** 22;

function refuse({ reaction }: CompiledBurst, what: string): never {
  throw new RefusalError(
    `The master equation cannot honour a stoichiometry ${what} ("${reaction}"). Draw paths instead.`,
  );
}

/** Goes through the values of each draw in turn, and leaves out what is less likely than `least`. */
function listed(
  burst: CompiledBurst,
  values: Float64Array,
  time: number,
  least: number,
): BurstOutcomes {
  const found = new Map<string, { amounts: number[]; chance: number }>();
  let [leftOut, visits] = [0, 0];
  const visit = (depth: number, chance: number): void => {
    const draw = burst.draws.at(depth);
    if (++visits > MOST_OUTCOMES) refuse(burst, "that takes so many values");
    if (!draw) {
      const amounts = Array.from(burst.amountsAt(values, time));
      const earlier = found.get(amounts.join())?.chance ?? 0;
      found.set(amounts.join(), { amounts, chance: earlier + chance });
      return;
    }
    if (!draw.family.counts) refuse(burst, "that is drawn from a continuous distribution");
    const operands = draw.operandsAt(values, time);
    const table = countTable(draw.family, operands, least);
    if (!table && Number.isNaN(meanOfVariate(draw.family, operands))) throw draw.error(time);
    if (!table) refuse(burst, "that takes so many values");
    leftOut += 2 * least * chance;
    table.chances.forEach((own, at) => {
      values[draw.place] = table.least + at;
      if (chance * own < least) leftOut += chance * own;
      else visit(depth + 1, chance * own);
    });
  };
  visit(0, 1);
  const outcomes = [...found.values()].sort((a, b) => b.chance - a.chance);
  const tails = new Float64Array(outcomes.length + 1).fill(leftOut);
  for (let at = outcomes.length - 1; at >= 0; at--) tails[at] = tails[at + 1] + outcomes[at].chance;
  return {
    species: burst.species,
    amounts: Float64Array.from(outcomes.flatMap(({ amounts }) => amounts)),
    chances: Float64Array.from(outcomes, ({ chance }) => chance),
    tails,
  };
}

export class BurstLister {
  /** By reaction, the places of the values that its burst reads. */
  private readonly inputs: number[][];
  private readonly known = new Map<string, BurstOutcomes>();
  private kept = 0;

  constructor(
    private readonly program: Program,
    private readonly values: Float64Array,
  ) {
    const { network, layout } = program;
    const placesRead = (effect: Effect): number[] =>
      nodesOf(burstFormulas(effect)).flatMap((node) =>
        "index" in node && !(node.kind === "variable" && network.variables[node.index].isDrawn)
          ? layout.placeOfSlot(node)
          : [],
      );
    this.inputs = network.reactions.map(placesRead);
  }

  /** In the present state. Nothing if the reaction has no burst. */
  outcomesOf(reaction: number, time: number, least: number): BurstOutcomes | undefined {
    const { values, known } = this;
    const [burst, other] = this.program.once(compiledFirings)[reaction].bursts;
    if (!burst) return undefined;
    if (other) refuse(burst, "that coupled models draw together");
    const key = [reaction, least, ...this.inputs[reaction].map((place) => values[place])].join();
    let outcomes = known.get(key);
    if (outcomes) return outcomes;
    outcomes = listed(burst, values, time, least);
    if ((this.kept += outcomes.chances.length) > MOST_KEPT_OUTCOMES) {
      known.clear();
      this.kept = outcomes.chances.length;
    }
    known.set(key, outcomes);
    return outcomes;
  }
}
