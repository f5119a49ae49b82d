// The functions and constants that a formula may use without defining them.
import { literal, time } from "../../model/expression.js";
import { avogadro, constant, operation, productOf, sumOf } from "../../model/formula.js";
import type { Formula } from "../../model/model.js";
import type { Operator } from "../../model/operators.js";
import { type DistributionName, families } from "../../numerics/distributions/families.js";

export interface BuiltIn {
  least: number;
  most: number;
  build: (operands: Formula[]) => Formula;
  /** Given this many operands or more, `build` uses some of them twice. */
  repeatsFrom?: number;
  /** A draw. It takes `least` or `most` operands, and no number between. */
  isRandom?: boolean;
  /** For one of the model's own functions: whether its body draws. */
  draws?: () => boolean;
}

export function taking(least: number, most: number, build: BuiltIn["build"]): BuiltIn {
  return { least, most, build };
}

function direct(operator: Operator, least = 1, most = least): BuiltIn {
  return taking(least, most, (operands) => ({ kind: "apply", operator, operands }));
}

const inverse = (value: Formula): Formula => operation("divide", literal(1), value);
const inverseOf = (operator: Operator): BuiltIn =>
  taking(1, 1, ([value]) => inverse(operation(operator, value)));
const ofInverse = (operator: Operator): BuiltIn =>
  taking(1, 1, ([value]) => operation(operator, inverse(value)));

function logical(operator: Operator, ofNothing: number): BuiltIn {
  return taking(0, Infinity, (operands) =>
    operands.length === 0 ? literal(ofNothing) : { kind: "apply", operator, operands },
  );
}

/** With more than two operands, a comparison holds between each and the next. */
function comparison(operator: Operator): BuiltIn {
  const chain = taking(1, Infinity, (operands) => {
    const links = operands.slice(1).map((right, at) => operation(operator, operands[at], right));
    return links.length === 1 ? links[0] : logical("and", 1).build(links);
  });
  return { ...chain, repeatsFrom: 3 };
}

function minus([first, second]: Formula[]): Formula {
  if (second) return operation("subtract", first, second);
  return first.kind === "number" ? literal(0 - first.value) : operation("negate", first);
}

function isNumber(formula: Formula, value: number): boolean {
  return formula.kind === "number" && formula.value === value;
}

export function logarithm(base: Formula, value: Formula): Formula {
  if (isNumber(base, 10)) return operation("log10", value);
  return operation("divide", operation("log", value), operation("log", base));
}

function root([first, second]: Formula[]): Formula {
  if (!second || isNumber(first, 2)) return operation("sqrt", second ?? first);
  return operation("power", second, inverse(first));
}

/** Where no piece holds and there is no `otherwise`, the value is undefined. */
function piecewise(pieces: Formula[]): Formula {
  const operands = pieces.length % 2 === 1 ? pieces : [...pieces, constant(NaN)];
  return operands.length === 1 ? operands[0] : { kind: "apply", operator: "piecewise", operands };
}

const sameNamed = ["abs", "floor", "ceil", "factorial", "sqrt", "exp", "log10", "not"] as const;
const circular = [
  ["sin", "csc"],
  ["cos", "sec"],
  ["tan", "cot"],
  ["sinh", "csch"],
  ["cosh", "sech"],
  ["tanh", "coth"],
] as const;

/** The functions of SBML's MathML, under their names there and in libSBML's infix notation. */
export const builtInFunctions: ReadonlyMap<string, BuiltIn> = new Map([
  ...sameNamed.map((name) => [name, direct(name)] as const),
  ...circular.flatMap(([name, reciprocal]) => [
    [name, direct(name)] as const,
    [reciprocal, inverseOf(name)] as const,
    ...["a", "arc"].flatMap((prefix) => [
      [prefix + name, direct(`a${name}`)] as const,
      [prefix + reciprocal, ofInverse(`a${name}`)] as const,
    ]),
  ]),
  ...Object.entries({
    plus: taking(0, Infinity, sumOf),
    minus: taking(1, 2, minus),
    times: taking(0, Infinity, productOf),
    divide: direct("divide", 2),
    power: direct("power", 2),
    pow: direct("power", 2),
    sqr: taking(1, 1, ([value]) => operation("power", value, literal(2))),
    root: taking(1, 2, root),
    ceiling: direct("ceil"),
    ln: direct("log"),
    log: taking(1, 2, ([first, second]) =>
      second ? logarithm(first, second) : operation("log", first),
    ),
    log2: taking(1, 1, ([value]) => logarithm(literal(2), value)),
    rem: direct("remainder", 2),
    quotient: taking(2, 2, ([left, right]) => operation("trunc", operation("divide", left, right))),
    min: direct("min", 1, Infinity),
    max: direct("max", 1, Infinity),
    eq: comparison("equal"),
    neq: direct("notEqual", 2),
    lt: comparison("less"),
    leq: comparison("lessOrEqual"),
    gt: comparison("greater"),
    geq: comparison("greaterOrEqual"),
    and: logical("and", 1),
    or: logical("or", 0),
    xor: logical("xor", 0),
    implies: taking(2, 2, ([left, right]) => operation("or", operation("not", left), right)),
    piecewise: taking(0, Infinity, piecewise),
  }),
]);

const spellings: [string, Formula][] = [
  ["time Time", time],
  ["pi", literal(Math.PI)],
  ["exponentiale", literal(Math.E)],
  ["avogadro", literal(avogadro)],
  ["true True TRUE", literal(1)],
  ["false False FALSE", literal(0)],
  ["infinity inf INF", constant(Infinity)],
  ["notanumber nan NaN NAN", constant(NaN)],
];

export const builtInConstants: ReadonlyMap<string, Formula> = new Map(
  spellings.flatMap(([names, value]) => names.split(" ").map((name) => [name, value] as const)),
);

function drawing(distribution: DistributionName, least: number, most: number): BuiltIn {
  const build: BuiltIn["build"] = (operands) => ({ kind: "draw", distribution, operands });
  return { least, most, build, isRandom: true };
}

/** The random draws. Two more operands are the bounds of a truncated form, which libAntimony also names. */
export const distributions: ReadonlyMap<string, BuiltIn> = new Map(
  (Object.keys(families) as DistributionName[]).flatMap((name) => {
    const { parameters, isBounded } = families[name];
    const [plain, bounded] = [parameters.length, parameters.length + 2];
    if (isBounded) return [[name, drawing(name, plain, plain)]];
    return [
      [name, drawing(name, plain, bounded)],
      [`truncated${name}`, drawing(name, bounded, bounded)],
    ];
  }),
);
