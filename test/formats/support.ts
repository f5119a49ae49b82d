import { parseModel, simulate } from "../../src/node/index.js";
import { codesOf } from "../studies/models.js";

/** The rate equations' values of `observe` at time `until`. */
export async function solved(text: string, observe: string[], until = 1, options = {}) {
  const { observables } = await simulate(parseModel(text), {
    method: "ode",
    times: [until],
    relativeTolerance: 1e-10,
    observe,
    ...options,
  });
  return observables.map(({ mean }) => (mean[0] === null ? null : Number(mean[0].toPrecision(7))));
}

/** Values as `solved` rounds them. */
export const near = (...values: number[]) => values.map((value) => Number(value.toPrecision(7)));

export async function warningsOf(text: string, options = {}): Promise<string[]> {
  const given = { until: 1, paths: 2, seed: 1, backend: "cpu", ...options } as const;
  return codesOf(await simulate(parseModel(text), given));
}

export const ci = (name: string) => `<ci> ${name} </ci>`;
export const cn = (value: number) => `<cn> ${value} </cn>`;
export const op = (name: string, ...operands: string[]) =>
  `<apply><${name}/>${operands.join("")}</apply>`;
export const symbol = (name: string) =>
  `<csymbol definitionURL="http://www.sbml.org/sbml/symbols/${name}"> s </csymbol>`;
export const math = (formula: string) =>
  `<math xmlns="http://www.w3.org/1998/Math/MathML">${formula}</math>`;

/** An SBML file from the contents of its lists, such as `{ Species: "<species .../>" }`. */
export function sbml(lists: Record<string, string>, { level = 3, root = "", model = "" } = {}) {
  const namespace = `http://www.sbml.org/sbml/${level === 3 ? "level3/version2/core" : "level2"}`;
  const body = Object.entries(lists).map(
    ([name, items]) => `<listOf${name}>${items}</listOf${name}>`,
  );
  const opening = `<sbml xmlns="${namespace}" level="${level}" version="2" ${root}>`;
  return [opening, `<model id="m" ${model}>`, ...body, "</model></sbml>"].join("\n");
}

/** A that decays at rate k [A] in a compartment of size 2, from a concentration of 5. */
export const decayLists = {
  Compartments: `<compartment id="cell" size="2"/>`,
  Species: `<species id="A" compartment="cell" initialConcentration="5"/>`,
  Parameters: `<parameter id="k" value="1"/>`,
  Reactions: `<reaction id="decay" reversible="false">
    <listOfReactants><speciesReference species="A" stoichiometry="1"/></listOfReactants>
    <kineticLaw>${math(op("times", ci("k"), ci("A")))}</kineticLaw></reaction>`,
};

export function network(reactions: string, { functions = "", species = "3 C() 0" } = {}): string {
  const blocks = {
    parameters: "1 k 2 # Constant\n2 K k*5/2 # ConstantExpression\n3 n 2",
    functions,
    species: `1 A(b) 10\n2 $E() K-1\n${species}`,
    reactions,
    groups: "1 Total 1,2*3\n2 Empty",
  };
  return Object.entries(blocks)
    .map(([name, lines]) => `begin ${name}\n${lines}\nend ${name}\n`)
    .join("");
}

export const antimony = `// A comment
function hill(x, K) x^2/(K^2 + x^2) end
model stage(S, k)
  J: S -> P; k*hill(S, 3)  # another
  P = 0
end
model *main()
  compartment cell = 2; species A in cell = 5, $B = 1
  one: stage(A, 0.5)
  late: B => A; rate; late.delay = 1
  rate := piecewise(1, time < 2, 0) /* a third */
  dose: at (time >= 1), t0 = false: A = A + 1
  A is "the substrate"
end
`;

export const fuzzSettings = {
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? 1000),
};
