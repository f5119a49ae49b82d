// Defines `er-leap`, the exact form of R-leaping.
import { whole } from "../../../options/kinds.js";
import { defineMethod } from "../../define.js";
import { exact } from "../family.js";

const options = {
  leapEvents: {
    placeholder: "L",
    help: "the events in one leap; default: chosen from the counts",
    kind: whole(1, 2 ** 16),
  },
};

export const erLeap = defineMethod("er-leap", {
  ...exact,
  summary: "Accepts many events at once, exactly; wins where every reactant is plentiful",
  paper: "Mjolsness et al. 2009",
  options,
  kernel: ({ leapEvents }) => ({ leapEvents }),
});
