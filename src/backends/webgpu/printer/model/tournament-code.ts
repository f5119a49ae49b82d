// The model's part of shaders/path/tournament.wgsl.
import type { Float32Model } from "../../../../compiler/float32/model.js";
import type { Expression } from "../../../../model/expression.js";
import { FunctionWriter } from "../formulas/function-writer.js";
import { asRate, mayBeNegative } from "../formulas/values.js";
import { measured } from "./watch-code.js";

/** The arguments of a reaction's `Draw`, but for its winner. */
function entrant(
  writer: FunctionWriter,
  { precision }: Float32Model,
  propensity: Expression,
): { rate: string; least: string; divergence: string } {
  const value = writer.value(propensity);
  const rate = writer.name(asRate(value));
  const [divergence = "0.0"] = precision
    .watched([propensity], false)
    .map((law) => measured(writer, law, "rateDivergence"));
  return { rate, least: mayBeNegative(value) ? rate : "0.0", divergence };
}

/** `drawAt` writes the `Draw` of one reaction. Each is asked for just before its first match. */
function tournament(
  signature: string,
  writer: FunctionWriter,
  reactions: number,
  drawAt: (reaction: number) => string,
): string {
  const rounds = Math.ceil(Math.log2(reactions));
  const winnerOf = (first: number, round: number): string => {
    if (round === 0) return writer.name(drawAt(first));
    const [left, middle] = [winnerOf(first, round - 1), first + 2 ** (round - 1)];
    if (middle >= reactions) return left;
    return writer.name(`play(${left}, ${winnerOf(middle, round - 1)}, uniform${round})`);
  };
  const uniforms = Array.from(
    { length: rounds },
    (_, at) => `let uniform${at + 1} = nextUniform();`,
  );
  return writer.finish(`${signature} -> Draw`, [`return ${winnerOf(0, rounds)};`], uniforms);
}

export function drawCode(context: Float32Model): string {
  const { reactions, order } = context.network;
  // Laws that share values stand together in the source.
  const places = [...order.keys()].sort((left, right) => order[left] - order[right]);
  const writer = new FunctionWriter(context);
  return tournament("drawOf(state: Path)", writer, reactions.length, (entry) => {
    const at = places[entry];
    const { rate, least, divergence } = entrant(writer, context, reactions[at].propensity);
    return `Draw(${rate}, ${at}u, ${least}, ${divergence})`;
  });
}
