// Defines the two direct methods that search the busiest reactions first.
import { plainExactMethod } from "../family.js";

export const optimizedDirect = plainExactMethod("optimized-direct", {
  paper: "Cao, Li and Petzold 2004",
  summary: "Searches in the order that a pilot finds; suits a few busy reactions among many",
});

export const sortingDirect = plainExactMethod("sorting-direct", {
  paper: "McCollum et al. 2006",
  summary: "Moves each reaction that fires up the search; follows a changing load",
});
