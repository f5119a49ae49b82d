// Defines `adaptive-tau`, tau-leaping with step selection and critical reactions.
import { whole } from "../../../options/kinds.js";
import { defineMethod } from "../../define.js";
import { adaptiveStep, leap, leapSupport } from "../family.js";
import { stepControl, stepControlOptions } from "../options.js";
import { FEW_FIRINGS } from "../step-control.js";

const options = {
  ...stepControlOptions,
  critical: {
    placeholder: "N",
    help: "a reaction that can fire fewer than N times does not leap; 10, or 0 by rule drift",
    kind: whole(0, 2 ** 30),
  },
};

export const adaptiveTau = defineMethod("adaptive-tau", {
  ...leap,
  ...adaptiveStep,
  family: "explicit leap",
  summary: "Chooses each leap, and takes exact steps where counts are small",
  paper: "Cao, Gillespie and Petzold 2006",
  options,
  support: { ...leapSupport, wasm: [...leapSupport.gpu, "scheduled-events"] },
  kernel: ({ critical, ...control }) => ({
    ...stepControl(control),
    /** A reaction is critical if it can fire fewer times than this. */
    critical: critical ?? (control.tauRule === "drift" ? 0 : FEW_FIRINGS),
  }),
});
