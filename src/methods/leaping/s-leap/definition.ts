// Defines `s-leap`, which joins tau-leaping's step to R-leaping's draws.
import { defineMethod } from "../../define.js";
import { adaptiveStep, leap } from "../family.js";
import { asPublished, epsilon, theta } from "../options.js";

export const sLeap = defineMethod("s-leap", {
  ...leap,
  ...adaptiveStep,
  family: "explicit leap",
  summary: "Chooses each leap, draws its firings in all, and shares them out",
  paper: "Lipková, Arampatzis, Chatelain, Menze and Koumoutsakos 2019",
  options: { epsilon, theta, asPublished },
  kernel: (settings) => settings,
});
