// The reaction-diffusion master equation (Gillespie, Hellander and Petzold 2013, section III A), as
// an ordinary model: each voxel has its own species and reactions, and molecules hop between them.
import { OptionError, RefusalError } from "../../errors.js";
import { literal } from "../../expression.js";
import { named, namesRead, operation, productOf, sumOf } from "../../formula.js";
import { limits } from "../../limits.js";
import type { Formula, Model, ModelReaction, Participant, Quantity } from "../../model.js";
import { drawTest } from "../../preparation/random-draws.js";
import { speciesChangedBy } from "../../preparation/slot-layout.js";
import { didYouMean, firstRepeated } from "../../wording.js";
import { localLaw, writingOut } from "./local-law.js";
import { Voxels } from "./voxels.js";

export interface Space {
  /** The voxels along each of one to three axes. */
  shape: readonly number[];
  voxelSize: number;
  diffusion: Readonly<Record<string, number>>;
  /** The voxel in which all of a species starts; the others are spread evenly. */
  place: Readonly<Record<string, string>>;
  perVoxel: boolean;
  /** Set where counts are whole. */
  moleculesPerUnit?: number;
}

/** The name under which a species keeps its initial total, since its own is then the sum. */
export function startOf(species: string): string {
  return `${species}_start`;
}

/** A species that is fixed, or that a rule governs, stays well mixed. */
function localSpecies(model: Model, { diffusion, place }: Space): Quantity[] {
  const reacting = new Set(model.reactions.flatMap(speciesChangedBy));
  const species = model.quantities.filter(
    ({ name, kind, fixed, rule, rate }) =>
      (kind === "species" || reacting.has(name)) && !fixed && !rule && !rate,
  );
  const names = species.map(({ name }) => name);
  for (const [flag, given] of Object.entries({ "--diffusion": diffusion, "--place": place })) {
    const unknown = Object.keys(given).find((name) => !names.includes(name));
    if (unknown === undefined) continue;
    throw new OptionError(
      `${flag} names "${unknown}", which is no species that can move.${didYouMean(unknown, names)}`,
    );
  }
  for (const { name, assignments } of model.events) {
    const assigned = assignments.find(({ target }) => names.includes(target.name));
    if (!assigned) continue;
    throw new RefusalError(
      `Event "${name}" assigns "${assigned.target.name}", and does not say in which voxel. ` +
        `On a grid, let it change a parameter instead.`,
    );
  }
  return species;
}

function initialAmounts({ name }: Quantity, voxels: Voxels, space: Space): Formula[] {
  const total = named(startOf(name));
  if (Object.hasOwn(space.place, name)) {
    const home = voxels.find(space.place[name]);
    return voxels.all.map((voxel) => (voxel === home ? total : literal(0)));
  }
  const { count } = voxels;
  if (space.moleculesPerUnit === undefined)
    return voxels.all.map(() => operation("divide", total, literal(count)));
  const unit = literal(space.moleculesPerUnit);
  const before = (voxel: number): Formula => {
    const share = operation("divide", productOf([total, unit, literal(voxel)]), literal(count));
    const whole = operation("floor", sumOf([share, literal(0.5)]));
    if (voxel < count) return whole;
    // A total that is far from whole stays so, to be refused as it would be without a grid.
    const gap = operation("abs", operation("subtract", whole, share));
    const isFar = operation("greater", gap, productOf([literal(0.05), share]));
    return operation("piecewise", share, isFar, whole);
  };
  return voxels.all.map((voxel) =>
    operation("divide", operation("subtract", before(voxel + 1), before(voxel)), unit),
  );
}

function quantitiesOf(species: Quantity, voxels: Voxels, space: Space): Quantity[] {
  const { name, compartment } = species;
  const own = initialAmounts(species, voxels, space).map((formula, voxel): Quantity => ({
    ...species,
    name: voxels.nameOf(name, voxel),
    initial: { formula },
    hidden: !space.perVoxel,
  }));
  const total = { formula: sumOf(own.map((each): Formula => named(each.name))) };
  return [
    { name, kind: "species", compartment, rule: total },
    { ...species, name: startOf(name), kind: "species", fixed: true, hidden: true },
    ...own,
  ];
}

function hopsOf(name: string, voxels: Voxels, { voxelSize }: Space): ModelReaction[] {
  const rate = operation("divide", named(`${name}_diffusion`), literal(voxelSize ** 2));
  return voxels.all.flatMap((voxel) =>
    voxels.neighboursOf(voxel).map((neighbour): ModelReaction => {
      const [from, to] = [voxel, neighbour].map((at) => voxels.nameOf(name, at));
      return {
        name: `${from}_to_${to}`,
        reactants: [{ species: from, stoichiometry: 1 }],
        products: [{ species: to, stoichiometry: 1 }],
        reversible: false,
        law: productOf([rate, named(from)]),
        voxel,
      };
    }),
  );
}

export function onGrid(model: Model, space: Space): Model {
  const voxels = new Voxels(space.shape);
  const species = new Set(localSpecies(model, space));
  const movers = Object.keys(space.diffusion);
  const size =
    voxels.count *
    Math.max(species.size, model.reactions.length + 2 * space.shape.length * movers.length);
  if (size > limits.reactions) {
    throw new RefusalError(
      `The grid would have about ${size} reactions or species, and the limit is ${limits.reactions}. Take fewer voxels.`,
    );
  }
  const scaled = [...species].find(
    ({ name, conversionFactor }) => conversionFactor && movers.includes(name),
  );
  if (scaled)
    throw new RefusalError(
      `"${scaled.name}" has a conversion factor, so it cannot diffuse. Put the factor into its stoichiometries.`,
    );

  const names = new Set([...species].map(({ name }) => name));
  const isLocal = (name: string): boolean => names.has(name);
  const writeOut = writingOut(model, isLocal);
  const draws = drawTest(model);
  const readsVoxels = ({ stoichiometry: formula }: Participant): boolean =>
    typeof formula === "object" &&
    draws(formula) &&
    namesRead(writeOut(formula)).some(({ name }) => isLocal(name));
  const bursting = model.reactions.find(({ products }) => products.some(readsVoxels));
  if (bursting) {
    throw new RefusalError(
      `A drawn stoichiometry of reaction "${bursting.name}" reads a species, and does not say in ` +
        `which voxel. On a grid, let it read parameters only.`,
    );
  }
  const reactions = model.reactions.flatMap((reaction) => {
    const law = reaction.law && writeOut(reaction.law);
    return voxels.all.map((voxel): ModelReaction => {
      const moved = (each: Participant): Participant =>
        isLocal(each.species) ? { ...each, species: voxels.nameOf(each.species, voxel) } : each;
      return {
        ...reaction,
        name: voxels.nameOf(reaction.name, voxel),
        reactants: reaction.reactants.map(moved),
        products: reaction.products.map(moved),
        law: law && localLaw(law, reaction, { voxels, voxel, isLocal }),
        voxel,
      };
    });
  });
  const coefficients = Object.entries(space.diffusion).map(([name, value]): Quantity => ({
    name: `${name}_diffusion`,
    kind: "parameter",
    initial: { formula: literal(value) },
  }));
  const spatial: Model = {
    ...model,
    quantities: [
      ...model.quantities.flatMap((each) =>
        species.has(each) ? quantitiesOf(each, voxels, space) : [each],
      ),
      ...coefficients,
    ],
    reactions: [...reactions, ...movers.flatMap((name) => hopsOf(name, voxels, space))],
  };
  const taken = firstRepeated(
    [...spatial.quantities, ...spatial.reactions].map(({ name }) => name),
  );
  if (taken === undefined) return spatial;
  throw new RefusalError(
    `The grid needs the name "${taken}", which is taken. Rename it in the model.`,
  );
}
