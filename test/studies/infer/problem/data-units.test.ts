// A unit in a header of the data is converted, or the user is told that it was not.
import { expect, test } from "vitest";
import { infer, parseData, parseModel } from "../../../../src/node/index.js";
import { modelHash } from "../../../../src/studies/model-hash.js";

const arrivals = "-> X; k; X = 0; k = 1";
const minutes = `unit time_unit = 60 second; ${arrivals}`;

function sbml(level: 2 | 3, attribute: string, unitId: string): string {
  const flags = 'hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"';
  const namespace = level === 2 ? "level2/version4" : "level3/version2/core";
  return `<sbml xmlns="http://www.sbml.org/sbml/${namespace}" level="${level}" version="${level === 2 ? 4 : 2}">
    <model ${attribute}>
      <listOfUnitDefinitions><unitDefinition id="${unitId}"><listOfUnits>
        <unit kind="second" exponent="1" scale="1" multiplier="6"/>
      </listOfUnits></unitDefinition></listOfUnitDefinitions>
      <listOfCompartments><compartment id="c" size="1" constant="true"/></listOfCompartments>
      <listOfSpecies><species id="X" compartment="c" initialAmount="0" ${flags}/></listOfSpecies>
      <listOfParameters><parameter id="k" value="1" constant="true"/></listOfParameters>
      <listOfReactions><reaction id="r" reversible="false">
        <listOfProducts><speciesReference species="X" stoichiometry="1" constant="true"/></listOfProducts>
        <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><ci>k</ci></math></kineticLaw>
      </reaction></listOfReactions>
    </model></sbml>`;
}

const fit = (model: string, table: string, options = {}) =>
  infer(parseModel(model), {
    ...{ data: parseData(table), prior: { k: "gamma(2,1)" }, samples: 100, ...options },
    ...{ backend: "cpu", threads: 1, seed: 1 },
  });
const plain = await fit(arrivals, "time,X\n6,7");

test.each([
  [minutes, "Time (h),X\n0.1,7"],
  [minutes, "t [s],X\n360,7"],
  [minutes, "time_hours,X\n0.1,7"],
  [minutes, "Time in min,X (molecules)\n6,7"],
  [minutes, "time,X\n6,7"],
  [`unit hour = 3600 seconds; unit time_unit = 24 hour; ${arrivals}`, "Time (h),X\n144,7"],
  [`model m()\n unit time_unit = day\n ${arrivals}\nend`, "Time (days),X\n6,7"],
  [sbml(3, 'timeUnits="minute"', "minute"), "Time (h),X\n0.1,7"],
  [sbml(2, "", "time"), "Time (h),X\n0.1,7"],
])("case %#: the data are brought to the model's time", async (model, table) => {
  const { posterior, warnings } = await fit(model, table, { moleculesPerUnit: 1 });
  expect(warnings).toEqual([]);
  expect(posterior).toEqual(plain.posterior);
});

test.each([
  [arrivals, "Time (h)", /"h", but the model declares no time unit/],
  [sbml(2, "", "other"), "Time (h)", /declares no time unit/],
  [sbml(3, "", "minute"), "Time (h)", /declares no time unit/],
  [minutes, "Time (generations)", /"generations", which is no unit/],
])("case %#: times that cannot be converted are reported", async (model, header, message) => {
  const { posterior, warnings } = await fit(model, `${header},X\n6,7`, { moleculesPerUnit: 1 });
  expect(warnings).toEqual([
    { code: "unconverted-time-unit", message: expect.stringMatching(message) },
  ]);
  expect(posterior).toEqual(plain.posterior);
});

test("a column in molecules is one whatever the model's unit of substance", async () => {
  const [counted, scaled] = await Promise.all(
    ["time,X (count)\n2,7", "time,X\n2,0.7"].map((table) =>
      fit(arrivals, table, { moleculesPerUnit: 10 }),
    ),
  );
  expect(counted.posterior).toEqual(scaled.posterior);
});

test("any other unit of a column is refused, and a formula is no unit", async () => {
  await expect(fit(arrivals, "time,X (nM)\n6,7")).rejects.toThrow(/"X \(nM\)" is in nM/);
  await expect(fit(arrivals, "time,[X] [µM]\n6,7")).rejects.toThrow(/head it "\[X\]"/);
  expect((await fit(arrivals, "time,abs (X)\n6,7")).posterior).toEqual(plain.posterior);
});

test("a unit of time leaves the model's hash as it was", () => {
  expect(modelHash(parseModel(minutes))).toBe(modelHash(parseModel(arrivals)));
});
