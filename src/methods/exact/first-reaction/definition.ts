// Defines `first-reaction`, and `first-family`, which applies it to families of reactions.
import { whole } from "../../../options/kinds.js";
import { defineMethod } from "../../define.js";
import { exact, plainExactMethod } from "../family.js";

export const firstReaction = plainExactMethod("first-reaction", {
  paper: "Gillespie 1976",
  summary: "Draws a wait for every reaction and fires the first; simple, and the slowest",
});

const options = {
  families: {
    placeholder: "N",
    help: "how many families; default: the square root of the number of reactions",
    kind: whole(1),
  },
};

export const firstFamily = defineMethod("first-family", {
  ...exact,
  summary: "Draws a wait for every family of reactions, then searches the first family",
  paper: "Gillespie 2007",
  options,
  kernel: ({ families }) => ({ families }),
});
