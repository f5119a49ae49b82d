// Defines `composition-rejection`, whose choice of a reaction takes constant time.
import { plainExactMethod } from "../family.js";

export const compositionRejection = plainExactMethod("composition-rejection", {
  paper: "Slepoy, Thompson and Plimpton 2008",
  summary: "Groups the reactions by the size of their rates, and picks one in constant time",
});
