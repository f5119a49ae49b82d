// Writes SBML files that use comp, with the prefix c.
import { sbml } from "./support.js";

const root = `xmlns:c="http://www.sbml.org/sbml/level3/version1/comp/version1" c:required="true"`;

/** The content of a model from that of its lists. */
export function lists(contents: Record<string, string>): string {
  return Object.entries(contents)
    .map(([name, items]) => {
      const list = `${["Submodels", "Ports"].includes(name) ? "c:" : ""}listOf${name}`;
      return `<${list}>${items}</${list}>\n`;
    })
    .join("");
}

export const submodel = (id: string, model: string, attributes = "", inside = "") =>
  `<c:submodel c:id="${id}" c:modelRef="${model}" ${attributes}>${inside}</c:submodel>`;

export const external = (id: string, source: string, model?: string) =>
  `<c:externalModelDefinition c:id="${id}" c:source="${source}" ${model ? `c:modelRef="${model}"` : ""}/>`;

/** The model "m", with the content of each definition by its id. */
export function composed(
  main: Record<string, string>,
  definitions: Record<string, string>,
  externals = "",
): string {
  const defined = Object.entries(definitions).map(
    ([id, content]) => `<c:modelDefinition id="${id}">${content}</c:modelDefinition>`,
  );
  return sbml({}, { root }).replace(
    "</model>",
    `${lists(main)}</model><c:listOfModelDefinitions>${defined.join("")}</c:listOfModelDefinitions>
    <c:listOfExternalModelDefinitions>${externals}</c:listOfExternalModelDefinitions>`,
  );
}
