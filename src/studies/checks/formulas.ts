// Formulas in options that are valid, but seldom mean what their writer thinks.
import { formulaReader } from "../../formats/prepare-text.js";
import type { Warning } from "../../model/errors.js";
import type { Formula, Model } from "../../model/model.js";

const EXTREMES = { max: "peak", min: "trough" } as const;

function extremeOfOneIn(formula: Formula): keyof typeof EXTREMES | undefined {
  const nodes = new Set([formula]);
  for (const node of nodes) {
    if (!("operands" in node)) continue;
    const isOfOne = node.kind === "apply" && node.operands.length === 1;
    if (isOfOne && (node.operator === "max" || node.operator === "min")) return node.operator;
    node.operands.forEach((operand) => nodes.add(operand));
  }
  return undefined;
}

/** `texts` have all been read before, so they are sound. */
export function formulaWarnings(model: Model, texts: readonly string[]): Warning[] {
  return texts
    .filter((text) => /max|min/i.test(text))
    .flatMap((text) => {
      const extreme = extremeOfOneIn(formulaReader(model)(text, "--observe"));
      if (!extreme) return [];
      const message =
        `In "${text}", ${extreme} of one value is just that value at each time, not its ` +
        `${EXTREMES[extreme]} over time. For the chance that a level is ever reached use ` +
        `probability --reach, and for whole paths --save-paths.`;
      return [{ code: "not-over-time", message }];
    });
}
