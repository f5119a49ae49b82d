// A small SBML model in concentrations, with ids and names as COPASI writes them.

const MATH = 'xmlns="http://www.w3.org/1998/Math/MathML"';

/**
 * `species_1` turns into `species_2` at the rate 0.5. Amounts are in moles times 10^`scale`, in a
 * compartment of `litres`. `names` are those of the two species and of the rate constant.
 */
export function conversionSbml({
  scale = -9,
  litres = 1e-15,
  start = [200, 0],
  names = ["Active cyclin", "p53-P", "k_conv"],
} = {}) {
  const species = start.map(
    (concentration, at) =>
      `<species id="species_${at + 1}" name="${names[at]}" compartment="cell" initialConcentration="${concentration}"/>`,
  );
  return `<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model>
    <listOfUnitDefinitions><unitDefinition id="substance"><listOfUnits>
      <unit kind="mole" scale="${scale}"/>
    </listOfUnits></unitDefinition></listOfUnitDefinitions>
    <listOfCompartments><compartment id="cell" size="${litres}"/></listOfCompartments>
    <listOfSpecies>${species.join("")}</listOfSpecies>
    <listOfParameters><parameter id="parameter_1" name="${names[2]}" value="0.5"/></listOfParameters>
    <listOfReactions><reaction id="reaction_1" name="turn over" reversible="false">
      <listOfReactants><speciesReference species="species_1"/></listOfReactants>
      <listOfProducts><speciesReference species="species_2"/></listOfProducts>
      <kineticLaw><math ${MATH}><apply><times/><ci>cell</ci><ci>parameter_1</ci><ci>species_1</ci></apply></math></kineticLaw>
    </reaction></listOfReactions>
  </model></sbml>`;
}
