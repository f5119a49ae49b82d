// The warnings that more than one reader gives.
import type { Warning } from "../model/errors.js";

export const constraintWarning: Warning = {
  code: "unchecked-constraint",
  message:
    "The model's constraints are not checked. They do not change its dynamics; " +
    "to see how often one holds, observe its condition.",
};
