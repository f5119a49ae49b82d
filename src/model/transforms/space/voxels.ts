// The geometry of a grid: the voxels' numbers, names and neighbours.
import { OptionError } from "../../errors.js";

/** A line, plane or box of equal voxels. They are numbered from 0, and named from 1 on each axis. */
export class Voxels {
  readonly count: number;
  private readonly strides: number[];

  constructor(readonly shape: readonly number[]) {
    this.strides = shape.map((_, axis) =>
      shape.slice(axis + 1).reduce((all, side) => all * side, 1),
    );
    this.count = shape[0] * this.strides[0];
  }

  get all(): number[] {
    return [...Array(this.count).keys()];
  }

  /** Such as A_3_1. */
  nameOf(name: string, voxel: number): string {
    return [name, ...this.placeOf(voxel).map((at) => at + 1)].join("_");
  }

  /** Those that share a face with it. The walls reflect. */
  neighboursOf(voxel: number): number[] {
    return this.placeOf(voxel).flatMap((at, axis) => [
      ...(at > 0 ? [voxel - this.strides[axis]] : []),
      ...(at + 1 < this.shape[axis] ? [voxel + this.strides[axis]] : []),
    ]);
  }

  /** From "centre", or from coordinates such as "3x1". */
  find(text: string): number {
    const { shape, strides } = this;
    const isCentre = text === "centre" || text === "center";
    const place = isCentre ? shape.map((side) => Math.ceil(side / 2)) : text.split("x").map(Number);
    const isInside = (at: number, axis: number): boolean =>
      Number.isInteger(at) && at >= 1 && at <= shape[axis];
    if (place.length === shape.length && place.every(isInside)) {
      return place.reduce((voxel, at, axis) => voxel + (at - 1) * strides[axis], 0);
    }
    throw new OptionError(
      `--place names the voxel "${text}", which the grid does not have. Write "centre", or one ` +
        `from ${shape.map(() => 1).join("x")} to ${shape.join("x")}.`,
    );
  }

  private placeOf(voxel: number): number[] {
    return this.shape.map((side, axis) => Math.floor(voxel / this.strides[axis]) % side);
  }
}
