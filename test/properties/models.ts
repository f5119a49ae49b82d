// Random small models with events, rules and laws that are not polynomials, as Antimony text.
import fc from "fast-check";

/** What one molecule, one volume and one time of the plain model measure in other units. */
export interface Units {
  substance: number;
  volume: number;
  time: number;
}

export const plainUnits: Units = { substance: 1, volume: 1, time: 1 };

export const speciesNames = ["A", "B", "C"];

/** By this time, in plain units, every event has had its turn. */
export const HORIZON = 2;

/**
 * Each is written for three species in some order. `x`, `y` and `z` are their counts, `t` is the
 * time in plain units, and `all` is a rule. No law is negative, and no population explodes.
 */
const reactionForms = {
  inflow: ["=> X", "20"],
  decay: ["X =>", "x"],
  conversion: ["X => Y", "x"],
  binding: ["X + Y => Z", "x*y/50"],
  dimerisation: ["2 X => Y", "x*(x - 1)*piecewise(1, x > 1, 0)/100"],
  saturation: ["X => Y", "30*x/(20 + x)"],
  repression: ["=> X", "40/(1 + (y/25)^2.5)"],
  exponential: ["X => Y", "x*(1 - exp(-z/40))"],
  root: ["X =>", "x*sqrt(y + 1)/5"],
  ruled: ["X => Y", "x*y/(1 + all)"],
  wave: ["=> X", "15*(1 + sin(3*t))"],
  shift: ["X => Y", "piecewise(x, t > 0.7, x/4)"],
};

/** At a count of 0 the first three are -0, and the others have infinite slopes. */
const edgeForms = {
  pairing: ["2 X => Y", "x*(x - 1)/100"],
  crowding: ["X => Y", "-x*(1/(2 + y) - 1)"],
  emptying: ["X =>", "x*(y - 1)*(y - 2)*y/(1 + y^3)"],
  halfOrder: ["X => Y", "4*sqrt(x)"],
  rootCatalyst: ["=> X", "3*y^0.5"],
};

const allForms = { ...reactionForms, ...edgeForms };

const eventForms = {
  dose: "at (t >= 0.6): X = X + 12*molecule",
  split: "at (t >= 1.1): Y = Y + 0.3*X, X = 0.7*X",
  harvest: "at (x > 70.5): X = X - 20*molecule",
  speed: "at (t > 1.4): speed = 0.5",
};

type Order = [number, number, number];

export interface RandomModel {
  counts: number[];
  reactions: { form: keyof typeof allForms; order: Order; constant: number }[];
  events: { form: keyof typeof eventForms; order: Order }[];
  /** Whether a rate rule slows every reaction down. */
  hasRateRule: boolean;
}

const orders = fc.shuffledSubarray([0, 1, 2], { minLength: 3 }) as fc.Arbitrary<Order>;

const keysOf = <Table extends object>(table: Table) => Object.keys(table) as (keyof Table)[];

export interface Allowed {
  /** Laws that read the time. */
  time?: boolean;
  timedEvents?: boolean;
  stateEvents?: boolean;
  /** Events that set counts which are not whole. */
  rounding?: boolean;
  rateRules?: boolean;
  /** Laws that are -0, or infinitely steep, at a count of 0. */
  edges?: boolean;
  /** The counts that a species may start with. */
  counts?: number[];
}

export function randomModels(allowed: Allowed = {}): fc.Arbitrary<RandomModel> {
  const { time = true, timedEvents = true, stateEvents = true, rateRules = false } = allowed;
  const reactions = keysOf(allForms).filter(
    (form) =>
      (allowed.edges || form in reactionForms) && (time || !/\bt\b/.test(allForms[form][1])),
  );
  const events = keysOf(eventForms).filter((form) =>
    form === "harvest"
      ? stateEvents
      : timedEvents && (form !== "split" || allowed.rounding !== false),
  );
  return fc.record({
    counts: fc.array(fc.constantFrom(...(allowed.counts ?? [0, 1, 7, 30, 60])), {
      minLength: 3,
      maxLength: 3,
    }),
    reactions: fc.array(
      fc.record({
        form: fc.constantFrom(...reactions),
        order: orders,
        constant: fc.constantFrom(0.3, 1, 2.5),
      }),
      { minLength: 2, maxLength: 5 },
    ),
    events:
      events.length === 0
        ? fc.constant([])
        : fc.uniqueArray(fc.record({ form: fc.constantFrom(...events), order: orders }), {
            maxLength: 2,
            selector: ({ form }) => form,
          }),
    hasRateRule: rateRules ? fc.boolean() : fc.constant(false),
  });
}

function inOrder(text: string, order: Order): string {
  return text.replace(/\b[xyz]\b/gi, (letter) => {
    const name = speciesNames[order["xyz".indexOf(letter.toLowerCase())]];
    return letter === letter.toLowerCase() ? name.toLowerCase() : name;
  });
}

/** To sample it in other units, run it with `moleculesPerUnit: 1 / units.substance`. */
export function textOf(
  model: RandomModel,
  { substance, volume, time }: Units = plainUnits,
): string {
  return [
    `compartment cell = ${volume}; molecule = ${substance / volume}; period = ${time}`,
    ...speciesNames.map(
      (name, at) =>
        `species ${name} in cell = ${model.counts[at]}*molecule; ${name.toLowerCase()} := ${name}/molecule`,
    ),
    "t := time/period; all := a + b + c; speed = 1",
    model.hasRateRule ? "vigour = molecule; vigour' = -vigour/period" : "vigour = molecule",
    ...model.reactions.map(({ form, order, constant }) => {
      const [equation, law] = allForms[form].map((part) => inOrder(part, order));
      return `${equation}; ${constant}*speed*cell*vigour/period*(${law})`;
    }),
    ...model.events.map(({ form, order }) => inOrder(eventForms[form], order)),
  ].join("\n");
}
