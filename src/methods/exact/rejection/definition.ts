// Defines `rejection`, the rejection-based stochastic simulation algorithm (RSSA).
import { plainExactMethod } from "../family.js";

export const rejection = plainExactMethod("rejection", {
  paper: "Thanh, Priami and Zunino 2014",
  summary: "Draws from bounds that seldom need updating; the fastest on large networks",
});
