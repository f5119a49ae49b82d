// Defines `next-reaction`, and `next-subvolume`, which applies it to the voxels of a grid.
import { plainExactMethod } from "../family.js";

export const nextReaction = plainExactMethod("next-reaction", {
  paper: "Gibson and Bruck 2000",
  summary: "Keeps each reaction's firing time in a heap; suits large, sparse networks",
});

export const nextSubvolume = plainExactMethod("next-subvolume", {
  paper: "Elf and Ehrenberg 2004",
  summary: "Keeps each voxel's next event in a heap; for a model on a --grid",
});
