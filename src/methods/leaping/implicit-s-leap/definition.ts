// Defines `implicit-s-leap`, S-leaping that turns implicit where the network is stiff.
import { defineMethod } from "../../define.js";
import { adaptiveStep, leap, leapSupport } from "../family.js";
import { asPublished, epsilon, theta } from "../options.js";

export const implicitSLeap = defineMethod("implicit-s-leap", {
  ...leap,
  ...adaptiveStep,
  family: "stiff leap",
  summary: "Chooses each leap, and takes it implicitly where fast pairs are in balance",
  paper: "Lipková, Arampatzis, Chatelain, Menze and Koumoutsakos 2019",
  options: { epsilon, theta, asPublished },
  dampsNoise: true,
  kernel: (settings) => settings,
  support: { cpu: leapSupport.cpu },
});
