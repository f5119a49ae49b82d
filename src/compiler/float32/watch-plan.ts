// Chooses the formulas whose rounding errors a 32-bit path must bound as it runs. Mass action needs none.
import { slotsRead } from "../../model/analysis/dependencies.js";
import type { Expression } from "../../model/expression.js";
import type { Watched } from "../precision/precision.js";
import type { Float32Model } from "./model.js";

export interface WatchPlan {
  rates: Watched[];
  /** Each is positive where f32 may be wrong about a trigger. */
  doubts: Expression[];
  /** By event: the counts that it assigns, and what it adds to variables that are observed. */
  events: { counts: Watched[]; increments: Watched[] }[];
  outputs: Watched[];
  /** Whose formulas these are, such as `reaction "bind"`, for messages. */
  owners: string[];
}

/** How a method evaluates formulas. */
export interface WatchRequest {
  /** Whether counts are real numbers, as in the Langevin method. */
  hasRealCounts?: boolean;
  /** Whether the method evaluates the laws at real amounts, whatever its counts are. */
  isImplicit?: boolean;
  /** The observables, if the method evaluates them in f32. */
  outputs?: Expression[];
}

export function watchPlanOf(
  { network, precision }: Float32Model,
  request: WatchRequest,
): WatchPlan {
  const {
    hasRealCounts = false,
    isImplicit = false,
    outputs = network.computedOutputs ?? [],
  } = request;
  const owners = new Set<string>();
  const ownedBy = <Item>(owner: string, items: Item[]): Item[] => {
    if (items.length > 0) owners.add(owner);
    return items;
  };
  const observed = new Set(slotsRead(outputs, "variable"));
  return {
    rates: network.reactions.flatMap(({ name, propensity }) =>
      ownedBy(`reaction "${name}"`, precision.watched([propensity], hasRealCounts || isImplicit)),
    ),
    doubts: network.events.flatMap(({ name, trigger }) =>
      ownedBy(`event "${name}"`, [precision.doubtOf(trigger) ?? []].flat()),
    ),
    events: network.events.map(({ name, assignments }) => {
      const counts = assignments.flatMap(({ target, value }) =>
        target.kind === "species" ? value : [],
      );
      const sums = assignments.filter(
        ({ target }) => target.kind === "variable" && observed.has(target.index),
      );
      return {
        counts: ownedBy(`event "${name}"`, precision.watched(counts, hasRealCounts)),
        increments: ownedBy(
          `event "${name}"`,
          sums.flatMap((sum) => precision.incrementOf(sum)),
        ),
      };
    }),
    outputs: ownedBy("an observable", precision.watched(outputs, hasRealCounts)),
    owners: [...owners],
  };
}
