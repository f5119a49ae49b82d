// Defines `modified-next-reaction`, the next reaction method on internal times.
import { plainExactMethod } from "../family.js";

export const modifiedNextReaction = plainExactMethod("modified-next-reaction", {
  paper: "Anderson 2007",
  summary: "Runs each reaction on its own internal clock, with one random number a firing",
});
