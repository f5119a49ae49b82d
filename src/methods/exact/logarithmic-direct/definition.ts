// Defines `logarithmic-direct`, the direct method with a binary search.
import { plainExactMethod } from "../family.js";

export const logarithmicDirect = plainExactMethod("logarithmic-direct", {
  paper: "Li and Petzold 2006",
  summary: "Bisects partial sums; its cost does not depend on the order of the reactions",
});
