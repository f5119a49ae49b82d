// The piecewise deterministic limit of a network (Levien and Bressloff 2017): abundant species
// follow the rate equations of the fast reactions, between the jumps of the rare ones.
import { type Change, changedSpecies, fixedChanges, meanChanges } from "../effects.js";
import { moving } from "./combine.js";
import { RefusalError } from "../errors.js";
import { apply, type Expression, literal, slot } from "../expression.js";
import { type Instance, type Reaction, startingScope } from "../network.js";

/** A species is abundant if a fast reaction changes it. The network has no events or variables. */
export function hybridLimit(
  { network, parameterSets }: Instance,
  { slow, fast }: { slow: Reaction[]; fast: Reaction[] },
): Instance {
  const flowing = new Set(fast.flatMap(changedSpecies));
  const abundant = [...flowing];
  const rare = [...network.species.keys()].filter((species) => !flowing.has(species));
  if (abundant.length === 0) {
    throw new RefusalError("No fast reaction is left to change a species. Shorten --slow.");
  }
  const idle = slow.find((reaction) => changedSpecies(reaction).every((each) => flowing.has(each)));
  if (idle) {
    throw new RefusalError(
      `Fast reactions change every species that the slow reaction "${idle.name}" does. Name ` +
        `those reactions in --slow or --negligible too, or take "${idle.name}" out of --slow.`,
    );
  }

  const moved = moving((from) => {
    if (from.kind !== "species") return from;
    return flowing.has(from.index)
      ? slot("variable", abundant.indexOf(from.index))
      : slot("species", rare.indexOf(from.index));
  });
  // Between whole counts a law may dip below 0.
  const clamped = (law: Expression): Expression => apply("max", [moved(law), literal(0)]);
  const ofRare = (changes: Change[]): Change[] =>
    changes
      .filter(({ species }) => !flowing.has(species))
      .map(({ species, amount }) => ({ species: rare.indexOf(species), amount }));
  const flowsOf = (species: number): Expression[] =>
    fast.flatMap((reaction) =>
      meanChanges(reaction)
        .filter((change) => change.species === species)
        .map(({ amount }) => apply("multiply", [literal(amount), moved(reaction.law)])),
    );

  const start = startingScope(network, parameterSets);
  const amounts = [...rare, ...abundant].map((species) => start.species[species]);
  return {
    network: {
      ...network,
      species: rare.map((species) => network.species[species]),
      variables: abundant.map((species) => ({
        ...network.species[species],
        rate: apply("add", flowsOf(species)),
      })),
      reactions: slow.map((reaction) => ({
        name: reaction.name,
        law: clamped(reaction.law),
        propensity: clamped(reaction.propensity),
        reactants: ofRare(reaction.reactants),
        changes: ofRare(fixedChanges(reaction)),
      })),
      observables: network.observables.map(({ name, value }) => ({ name, value: moved(value) })),
    },
    parameterSets: Float64Array.from([...start.parameter, ...amounts]),
  };
}
