// `--grid` and its options turn the model into another, before any study sees it.
import { targetOf } from "../../formats/formula/text-reader.js";
import { methodNamed } from "../../methods/index.js";
import { OptionError, RefusalError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { onGrid, startOf } from "../../model/transforms/space/on-grid.js";
import { significant } from "../../model/wording.js";
import { flag, namedNumbers, positive } from "../../options/kinds.js";
import { flagOf, settingsOf, type Kind, type Settings } from "../../options/table.js";
import type { Assignments } from "./assignments.js";

const shape: Kind<string | number> = {
  expected: "the voxels along one to three axes, such as 50, 20x20 or 8x8x8",
  accepts: (value): value is string | number =>
    ["string", "number"].includes(typeof value) && /^[1-9]\d*(x[1-9]\d*){0,2}$/.test(`${value}`),
  fromTexts: ([text]) => text,
};

const coefficients: typeof namedNumbers = {
  ...namedNumbers,
  expected: "species with a number from 0 up each, such as A=0.1",
  accepts: (value): value is Record<string, number> =>
    namedNumbers.accepts(value) && Object.values(value).every((each) => each >= 0),
};

const places: Kind<Readonly<Record<string, string | number>>> = {
  ...namedNumbers,
  expected: "species with a voxel each, such as A=centre or A=1x20",
  accepts: (value): value is Record<string, string | number> =>
    typeof value === "object" &&
    value !== null &&
    !Array.isArray(value) &&
    Object.values(value).every((each) => ["string", "number"].includes(typeof each)),
};

export const spaceOptions = {
  grid: {
    placeholder: "SHAPE",
    help: "divide the volume into a line, plane or box of voxels, such as 20x20",
    kind: shape,
  },
  voxelSize: { placeholder: "H", help: "the edge of a voxel; default 1", kind: positive },
  diffusion: {
    placeholder: "S=D",
    help: "the diffusion coefficient of a species; one without it stays in its voxel",
    kind: coefficients,
  },
  place: {
    placeholder: "S=VOXEL",
    help: "start all of a species in one voxel, such as 1x20 or centre; default: spread evenly",
    kind: places,
  },
  perVoxel: { help: "report every voxel's species, and not only the totals", kind: flag },
  reactionRadius: {
    placeholder: "R",
    help: "refuse voxels so small beside this radius that bimolecular reactions are lost",
    kind: positive,
  },
};

/** The least voxel in reaction radii, by the number of axes (Hellander, Hellander and Petzold 2012). */
const LEAST_VOXEL = [0, 0, 5.2, Math.PI];

function checkResolution(axes: number, settings: Settings<typeof spaceOptions>): void {
  const { voxelSize = 1, reactionRadius = 0 } = settings;
  const least = LEAST_VOXEL[axes] * reactionRadius;
  if (voxelSize >= least) return;
  throw new RefusalError(
    `Voxels of size ${voxelSize} would lose bimolecular reactions of radius ${reactionRadius}. ` +
      `Take fewer, of --voxel-size ${significant(least)} or more.`,
  );
}

interface Placeable {
  method?: string;
  moleculesPerUnit?: number;
  set?: Assignments;
}

/** The model on its grid, if it has one, and the options with `set` fitted to that model. */
export function inSpace<Options extends object>(model: Model, given: Options): [Model, Options] {
  const settings = settingsOf(spaceOptions, given);
  const { grid, voxelSize = 1, diffusion = {}, place = {}, perVoxel = false } = settings;
  if (grid === undefined) {
    const stray = Object.entries(settings).find(([, value]) => value !== undefined);
    if (stray) throw new OptionError(`${flagOf(stray[0])} needs a --grid.`);
    return [model, given];
  }
  const { method = "auto", moleculesPerUnit = 1, set } = given as Placeable;
  const sides = `${grid}`.split("x").map(Number);
  checkResolution(sides.length, settings);
  const spatial = onGrid(model, {
    shape: sides,
    voxelSize,
    diffusion,
    place: Object.fromEntries(Object.entries(place).map(([name, at]) => [name, `${at}`.trim()])),
    perVoxel,
    moleculesPerUnit: methodNamed(method).amounts === "whole" ? moleculesPerUnit : undefined,
  });
  if (typeof set !== "object" || set === null) return [spatial, given];
  const known = new Set(model.quantities.map(({ name }) => name));
  const added = new Set(
    spatial.quantities.map(({ name }) => name).filter((name) => !known.has(name)),
  );
  const entries = Object.entries(set).map(([text, value]) => {
    const { name } = targetOf(text);
    return [added.has(startOf(name)) ? text.replace(name, () => startOf(name)) : text, value];
  });
  return [spatial, { ...given, set: Object.fromEntries(entries) }];
}
