// Parses the MathML in an SBML file.
import { literal, time } from "../../model/expression.js";
import { avogadro } from "../../model/formula.js";
import type { Source } from "../source.js";
import { builtIn, type FunctionSyntax, type Syntax } from "../formula/syntax.js";
import { isNumeral } from "../formula/tokens.js";
import type { XmlElement } from "./xml.js";

const constants = new Map(
  Object.entries({
    true: 1,
    false: 0,
    pi: Math.PI,
    exponentiale: Math.E,
    infinity: Infinity,
    notanumber: NaN,
  }),
);

/** The child that gives a function's first operand, and that operand where it is left out. */
const qualifiers = new Map([
  ["log", { name: "logbase", otherwise: 10 }],
  ["root", { name: "degree", otherwise: 2 }],
]);

/** A number as XML Schema writes a double, or undefined. */
export function doubleOf(text: string): number | undefined {
  if (isNumeral(text)) return Number(text);
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  return /^nan$/i.test(text) ? NaN : undefined;
}

/** Reads the subset of MathML 2.0 that SBML allows (Level 3 Version 2, section 3.4). */
export class MathReader {
  constructor(private readonly source: Source) {}

  /** The formula in `<math>`, `<degree>` or another element that holds just one. */
  inside(holder: XmlElement): Syntax {
    return this.formula(this.childrenOf(holder, 1)[0]);
  }

  lambda(name: string, holder: XmlElement): FunctionSyntax {
    const [lambda] = this.childrenOf(holder, 1);
    if (lambda.name === "semantics") return this.lambda(name, lambda);
    if (lambda.name !== "lambda") throw this.misplaced(lambda, "<lambda>");
    const variables = lambda.children.filter((child) => child.name === "bvar");
    const rest = lambda.children.filter((child) => child.name !== "bvar");
    const parameters = variables.map((variable) => this.childrenOf(variable, 1)[0].text.trim());
    return { name, parameters, body: this.inside({ ...lambda, children: rest }) };
  }

  private formula(element: XmlElement): Syntax {
    const { name, text, at } = element;
    if (name === "ci") return { kind: "name", name: text.trim(), at };
    if (name === "cn") return literal(this.number(element));
    if (name === "apply") return this.application(element);
    if (name === "piecewise") return this.piecewise(element);
    if (name === "semantics") return this.inside(element);
    if (symbolOf(element) === "time") return time;
    const value = symbolOf(element) === "avogadro" ? avogadro : constants.get(name);
    if (value === undefined) throw this.misplaced(element, "a number, a name or <apply>");
    return literal(value);
  }

  private number({ attributes, text, at }: XmlElement): number {
    const type = attributes.get("type") ?? "real";
    const parts = text.trim().split(/\s+/);
    const isPair = type === "rational" || type === "e-notation";
    const [first, second] = parts.map(doubleOf);
    const isKnown = isPair || ["real", "integer", "double"].includes(type);
    const isDecimal = (attributes.get("base") ?? "10") === "10";
    if (isKnown && isDecimal && first !== undefined) {
      if (!isPair && parts.length === 1) return first;
      if (isPair && parts.length === 2 && second !== undefined) {
        if (type === "rational") return first / second;
        // Parsing the whole numeral rounds once, where multiplying would round twice.
        return doubleOf(parts.join("e")) ?? first * 10 ** second;
      }
    }
    throw this.source.error(at, `This is not a decimal number of type "${type}".`);
  }

  private application(element: XmlElement): Syntax {
    const [head, ...rest] = element.children;
    if (!head) throw this.source.error(element.at, "<apply> needs an operator.");
    const qualifier = qualifiers.get(head.name);
    const given = qualifier && rest.find(({ name }) => name === qualifier.name);
    const operands = rest.filter((each) => each !== given).map((each) => this.formula(each));
    if (qualifier) operands.unshift(given ? this.inside(given) : literal(qualifier.otherwise));
    if (qualifier && operands.length !== 2) {
      throw this.source.error(head.at, `<${head.name}> takes one argument.`);
    }
    if (head.name === "ci") return { kind: "call", name: head.text.trim(), operands, at: head.at };
    return builtIn(symbolOf(head) ?? head.name, operands, head.at);
  }

  private piecewise({ children, at }: XmlElement): Syntax {
    const otherwise = children.find(({ name }) => name === "otherwise");
    const operands = children
      .filter((child) => child !== otherwise)
      .flatMap((piece) => {
        if (piece.name !== "piece") throw this.misplaced(piece, "<piece>");
        return this.childrenOf(piece, 2).map((part) => this.formula(part));
      });
    return builtIn("piecewise", otherwise ? [...operands, this.inside(otherwise)] : operands, at);
  }

  private childrenOf({ name, children, at }: XmlElement, count: 1 | 2): XmlElement[] {
    if (children.length === count) return children;
    const wanted = count === 1 ? "one formula" : "a value and a condition";
    throw this.source.error(at, `<${name}> must hold ${wanted}.`);
  }

  private misplaced({ name, at }: XmlElement, expected: string): Error {
    return this.source.error(at, `Expected ${expected}, but found <${name}>.`);
  }
}

/** The last part of a `<csymbol>`'s address: time, avogadro, delay, rateOf or a distribution. */
function symbolOf({ name, attributes }: XmlElement): string | undefined {
  return name === "csymbol" ? attributes.get("definitionURL")?.split("/").at(-1) : undefined;
}
