// The model's part of shaders/path/draws.wgsl: the draws of events, of delays and of bursts.
import type { Float32Model } from "../../../../compiler/float32/model.js";
import { delayedReactions, type Float32Network } from "../../../../compiler/float32/network.js";
import { demandOf, type Draw, drawsOfEvent } from "../../../../model/draws.js";
import type { Burst } from "../../../../model/effects.js";
import { call, type Expression, literal } from "../../../../model/expression.js";
import type { Reaction } from "../../../../model/network.js";
import { families } from "../../../../numerics/distributions/families.js";
import { FunctionWriter } from "../formulas/function-writer.js";
import { asWide } from "../formulas/values.js";
import { measured } from "./watch-code.js";

type Checked = Draw | Burst | NonNullable<Reaction["delay"]>;

/** All that can take a value which the model must not give it, with words for that. A failed path names one by its place. */
export function drawFaults({ events, reactions }: Float32Network): Map<Checked, string> {
  const ofDraws = (owner: string, draws: Draw[]): [Checked, string][] =>
    draws.map((draw) => [
      draw,
      `${owner} draws with values that are not valid: ${demandOf(draw.distribution, draw.operands)}`,
    ]);
  return new Map([
    ...events.flatMap((event) => ofDraws(`Event "${event.name}"`, drawsOfEvent(event))),
    ...reactions.flatMap(({ name, delay, bursts = [] }): [Checked, string][] => {
      const owner = `Reaction "${name}"`;
      const draws = [delay, ...bursts].flatMap((each) => each?.draws ?? []);
      const notWhole = `${owner} has drawn a stoichiometry that is not a whole number from 0`;
      return [
        ...ofDraws(owner, draws),
        ...bursts.map((burst): [Checked, string] => [burst, notWhole]),
        ...(delay ? [[delay, `${owner} has drawn a delay below 0`] as [Checked, string]] : []),
      ];
    }),
  ]);
}

/** Functions of `holder`, a pointer to a path, that make draws and store them in its variables. */
class DrawWriter {
  readonly functions: string[] = [];
  private readonly culprits: Checked[];

  constructor(private readonly context: Float32Model) {
    this.culprits = [...drawFaults(context.network).keys()];
  }

  /** The statements that make these draws. Each must fit a variable, unless it is itself the `delay`. */
  statements(draws: readonly Draw[], delay?: Expression): string[] {
    return draws.map(
      (draw) =>
        `(*holder).variables[${draw.target.index}] = ${this.drawCall(draw, draw.target === delay)};`,
    );
  }

  /** The statements that draw a firing's bursts, and add them to the counts. */
  bursts(bursts: readonly Burst[]): string[] {
    const own = bursts.map((burst) => {
      const amounts = burst.products.map(({ amount }) => amount);
      const sizes = this.call(amounts, `array<i32, ${amounts.length}>`, (values) => [
        `return array(${values.map((value) => `burstSize(${value}, ${this.culprit(burst)})`).join(", ")});`,
      ]);
      const gains = burst.products.map(
        ({ species }, at) => `(*holder).counts[${species}] += sizes[${at}];`,
      );
      return `{ ${this.statements(burst.draws).join(" ")} let sizes = ${sizes}; ${gains.join(" ")} }`;
    });
    if (own.length === 1) return own;
    const joint = own.map((block) => `generator = joint; ${block}`);
    return [
      "let joint = jointGenerator();",
      "let after = generator;",
      ...joint,
      "generator = after;",
    ];
  }

  delay(delay: NonNullable<Reaction["delay"]>): string[] {
    const ticks = this.call([delay.duration], "Long", ([value]) => [
      `return drawnDelay(${value}, ${this.culprit(delay)});`,
    ]);
    return [...this.statements(delay.draws ?? [], delay.duration), `ticks = ${ticks};`];
  }

  private culprit(checked: Checked): string {
    return `${this.culprits.indexOf(checked)}u`;
  }

  /** Writes a function of the path whose body reads these formulas as Wide, and gives its call. */
  private call(formulas: Expression[], type: string, body: (values: string[]) => string[]): string {
    const { context } = this;
    const writer = new FunctionWriter(context);
    const values = formulas.map((formula) => asWide(writer.value(formula)));
    const notes = context.precision
      .watched(formulas, false)
      .map((each) => `noteDivergence(${measured(writer, each, "valueDivergence")});`);
    context.isWatched ||= notes.length > 0;
    const name = `drawn${this.functions.length}`;
    this.functions.push(
      writer.finish(`${name}(state: Path) -> ${type}`, [...notes, ...body(values)]),
    );
    return `${name}(*holder)`;
  }

  private drawCall(draw: Draw, mayBeTiny: boolean): string {
    const { distribution, operands } = draw;
    const { parameters, counts } = families[distribution];
    const own = operands.slice(0, parameters.length);
    if (parameters.at(-1) === "p") own.push(call("subtract", literal(1), own[own.length - 1]));
    const family = distribution[0].toUpperCase() + distribution.slice(1);
    const names = own.map((_, at) => `operand${at}`).join(", ");
    const sample = `draw${family}${distribution === "poisson" ? "Count" : ""}(${names})`;
    const culprit = this.culprit(draw);
    return this.call([...own, ...operands.slice(parameters.length)], "f32", (values) => {
      const [low, high] = values
        .slice(own.length)
        .map((value) => `drawnBound(${value}, ${culprit})`);
      const drawing = low
        ? [
            `let low = ${low}; let high = ${high}; var isInside = false;`,
            `demandValid(low <= high, ${culprit});`,
            "for (var tries = 0u; !isInside && tries < MOST_TRIES && status == RUNNING; tries++) {",
            `value = ${sample}; isInside = (value >= low) & (value <= high); }`,
            "demand(isInside, OUT_OF_RANGE);",
          ]
        : [`if (status == RUNNING) { value = ${sample}; }`];
      return [
        ...own.map((_, at) => `let operand${at} = drawnOperand(${values[at]}, ${culprit});`),
        `demandValid(accepts${family}(${names}), ${culprit});`,
        "var value = 0.0;",
        ...drawing,
        mayBeTiny ? "return value;" : `return drawnValue(value, ${counts !== undefined});`,
      ];
    });
  }
}

function branches(lists: (string[] | undefined)[], selector: string): string {
  return lists
    .map((lines, at) =>
      lines ? `  if (${selector} == ${at}u) {\n    ${lines.join("\n    ")}\n  }\n` : "",
    )
    .join("");
}

/** `addBursts` takes the reaction that fires. The functions for delays take the place among the delayed ones. */
export function networkDrawCode(context: Float32Model): string {
  const { events, reactions } = context.network;
  const writer = new DrawWriter(context);
  const swapped = (lines: string[]): string[] => [
    "swapGenerators();",
    ...lines,
    "swapGenerators();",
  ];
  const burstsOf = ({ bursts }: Reaction): string[] | undefined =>
    bursts && swapped(writer.bursts(bursts));
  const delayed = delayedReactions(context.network);
  const ofEvents = events.map(
    (each, event) =>
      each.draws && [
        "let own = generator;",
        `generator = generatorOfEvent(${event}u, ${each.draws.stream}u);`,
        ...writer.statements(drawsOfEvent(each)),
        "generator = own;",
      ],
  );
  const atOnce = reactions.map((reaction) => (reaction.delay ? undefined : burstsOf(reaction)));
  const ofDelays = delayed.map(({ delay }) => delay.draws && swapped(writer.delay(delay)));
  const holder = "holder: ptr<private, Path>";
  const entries = [
    `fn drawForEvent(${holder}, event: u32) {\n${branches(ofEvents, "event")}}\n`,
    `fn addBursts(${holder}, chosen: u32) {\n${branches(atOnce, "chosen")}}\n`,
    `fn addLateBursts(${holder}, queue: u32) {\n${branches(delayed.map(burstsOf), "queue")}}\n`,
    `fn drawDelay(${holder}, queue: u32) -> Long {\n  var ticks = Long();\n${branches(ofDelays, "queue")}  return ticks;\n}\n`,
  ];
  return [...writer.functions, ...entries].join("");
}
