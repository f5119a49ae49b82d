// The initial values of `substanceOnly` species, which versions of Antimony read differently.
import type { Warning } from "../../model/errors.js";
import type { Formula, Model } from "../../model/model.js";
import { listed, quoted } from "../../model/wording.js";
import type { ModuleInstance } from "./instance.js";

function isNumberOver(formula: Formula, compartment: string): boolean {
  if (formula.kind !== "apply" || formula.operator !== "divide") return false;
  const [amount, size] = formula.operands;
  return amount.kind === "number" && size.kind === "name" && size.name === compartment;
}

/**
 * For a `substanceOnly` species, libAntimony 2 reads `S = 5` and `S = 5/cell` as concentrations,
 * and libAntimony 3 as amounts. Where no header tells the version, both mean 5 units of substance:
 * that is what each is written for.
 */
export function settleSubstanceOnly({ quantities }: Model, main: ModuleInstance): Warning[] {
  const version = /Created\sby\slibAntimony\sv(\d+)/.exec(main.source.text)?.[1];
  if (Number(version) >= 3) return [];
  const unitSized = new Set(
    quantities
      .filter(({ initial }) => initial?.formula.kind === "number" && initial.formula.value === 1)
      .map(({ name }) => name),
  );
  const doubtful: string[] = [];
  for (const { name, initial, compartment } of quantities) {
    if (!initial || compartment === undefined || !main.find(name)?.substanceOnly) continue;
    const isPlain = initial.formula.kind === "number";
    if (!isPlain && !isNumberOver(initial.formula, compartment)) continue;
    if (version || !isPlain) initial.concentration = true;
    const isZero = initial.formula.kind === "number" && initial.formula.value === 0;
    if (!version && !isZero && !unitSized.has(compartment)) doubtful.push(quoted(name));
  }
  if (doubtful.length === 0) return [];
  const message =
    `The number given to a substanceOnly species is read as its initial amount, on which ` +
    `versions of Antimony differ: ${listed(doubtful)}. For a concentration, write S = 5*cell.`;
  return [{ code: "substance-only-initial-value", message }];
}
