// The rounding of src/backends/javascript/path/rounding.ts, written out for one event.
import { apply, literal } from "../../../../model/expression.js";
import {
  type Assignment,
  MOST_ROUNDING_ATTEMPTS,
  type Rounding,
} from "../../../../model/network.js";
import { balancedSum, type FunctionWriter } from "../formulas/function-writer.js";
import { asWide } from "../formulas/values.js";

/** The errors of all the terms of a conserved sum must stay below half a molecule. */
const LARGEST = { alone: "0x1p21f", inSum: "0x1p20f" };

/** Only a conserved sum is taken to be whole from further off, since that costs it no bias. */
const MOST_IGNORED = "0x1p-10f";

function stepLines({ steps }: Rounding): string[] {
  return steps.flatMap(({ sum, move, isConserved }, step) => {
    const total = balancedSum(sum.map(({ member, weight }) => `f32(${weight}) * m${member}.part`));
    const error = balancedSum(
      sum.map(({ member, weight }) => `f32(${Math.abs(weight)}) * m${member}.error`),
    );
    const ignored = isConserved ? error : `min(${error}, ${MOST_IGNORED})`;
    return [
      `let change${step} = roundingStep(${total}, ${ignored}, &carry, &isRounded);`,
      ...move.map(({ member, weight }) => `part${member} += f32(${weight}) * change${step};`),
    ];
  });
}

/** `wordAt` names the captured word of an assignment; the one after the last counts executions. */
export function roundingLines(
  plan: Rounding,
  assignments: Assignment[],
  writer: FunctionWriter,
  wordAt: (at: number) => string,
): string[] {
  const largest = plan.steps.some(({ isConserved }) => isConserved) ? LARGEST.inSum : LARGEST.alone;
  const members = plan.members.map(({ assignment, scale }, at) => {
    const { target, value } = assignments[assignment];
    const isCount = target.kind === "species";
    const molecules = scale === 1 ? value : apply("multiply", [literal(scale), value]);
    const exact = writer.whole(molecules);
    const unrounded = exact
      ? `Unrounded(${exact.whole}, ${exact.rest}, ROUNDING, 0u)`
      : `unrounded(${asWide(writer.value(molecules))}, ${largest})`;
    const whole = `wholeOf(m${at}, part${at})`;
    const word = isCount
      ? `u32(max(0, ${whole}))`
      : `variableFromReal(wideDivide(widen(f32(${whole})), ${asWide(writer.value(literal(scale)))}))`;
    return {
      declaration: `let m${at} = ${isCount ? `atLeastZero(${unrounded})` : unrounded}; var part${at}: f32;`,
      reset: `part${at} = m${at}.part;`,
      check: `isDone &= (${whole} >= 0) | (m${at}.whole < 0);`,
      store: `${wordAt(assignment)} = select(m${at}.fault, ${word}, m${at}.fault == 0u);`,
    };
  });
  const executions = wordAt(assignments.length);
  return [
    ...members.map(({ declaration }) => declaration),
    `let first = roundingUniform(${plan.stream}u, ${executions});`,
    `${executions}++;`,
    "var isRounded = false;",
    "var isDone = false;",
    `for (var attempt = 0u; !isDone && attempt < ${MOST_ROUNDING_ATTEMPTS}u; attempt++) {`,
    "var carry = fract(first + f32(attempt) * 0.618034);",
    ...members.map(({ reset }) => reset),
    ...stepLines(plan),
    "isDone = true;",
    ...members.map(({ check }) => check),
    "}",
    "rounded += u32(isRounded);",
    ...members.map(({ store }) => store),
  ];
}
