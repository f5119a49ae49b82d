// Defines `er-leap`, the exact form of R-leaping.
import { whole } from "../../../options/kinds.js";
import type { MethodDefinition } from "../../definition.js";
import { exact } from "../family.js";

export interface ErLeapKernel {
  name: "er-leap";
  leapEvents?: number;
}

const options = {
  leapEvents: {
    placeholder: "L",
    help: "the events in one leap; default: chosen from the counts",
    kind: whole(1, 2 ** 16),
  },
};

export const erLeap: MethodDefinition<typeof options, ErLeapKernel> = {
  ...exact,
  name: "er-leap",
  summary: "Accepts many events at once, exactly; wins where every reactant is plentiful",
  paper: "Mjolsness et al. 2009",
  options,
  kernel: ({ leapEvents }) => ({ name: "er-leap", leapEvents }),
};
