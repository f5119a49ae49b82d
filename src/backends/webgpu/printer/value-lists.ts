import type { Expression } from "../../../model/expression.js";
import { literal } from "../../../model/expression.js";
import type { Bounds } from "../../../compiler/precision/bounds.js";
import { wordOfReal } from "./constants.js";
import { FunctionWriter, type ShaderContext } from "./function-writer.js";
import { asRealOr } from "./values.js";

export interface ListForm {
  /** What stands for a value that is undefined or beyond f32. */
  otherwise: number;
  /** If given, the function also takes real `amounts` of these sizes, in place of the counts. */
  amounts?: Bounds;
}

/** A WGSL function from a path to an array of f32, one for each formula. */
export function listFunction(
  name: string,
  formulas: readonly Expression[],
  vocabulary: ShaderContext,
  { otherwise, amounts }: ListForm,
): string {
  const writer = new FunctionWriter(vocabulary, amounts);
  const codes = (formulas.length > 0 ? formulas : [literal(0)]).map((formula) =>
    asRealOr(writer.value(formula), otherwise),
  );
  const type = `array<f32, ${codes.length}>`;
  const parameters = amounts ? "state: Path, amounts: Amounts" : "state: Path";
  return writer.finish(`${name}(${parameters}) -> ${type}`, [
    `return ${type}(${codes.join(", ")});`,
  ]);
}

/** A WGSL function from a path to these numbers. They are data, so new ones compile nothing. */
export function dataFunction(
  name: string,
  values: readonly number[],
  { constants }: ShaderContext,
): string {
  const codes = values.map((value) => `bitcast<f32>(${constants.add(value, wordOfReal)})`);
  const type = `array<f32, ${codes.length}>`;
  return `fn ${name}(state: Path) -> ${type} {\n  return ${type}(${codes.join(", ")});\n}\n`;
}
