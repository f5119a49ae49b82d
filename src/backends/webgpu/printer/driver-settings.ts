import type { Job } from "../../contract.js";
import { DIVERGENCE_UNITS, MOST_DIVERGENCE } from "../../divergence.js";
import { WORKGROUP_SIZE } from "../device/device.js";
import type { ShaderSettings } from "./shader-text.js";
import { POLYNOMIAL_TERMS } from "../../../compiler/timetable/panels.js";

/** What shaders/driver.wgsl needs to know of any job. */
export function driverSettings({ cutFlag, replicatesPerSet, points }: Job): ShaderSettings {
  return {
    hasCutFlag: cutFlag !== undefined,
    cutFlag: cutFlag ?? 0,
    hasOneSet: replicatesPerSet === undefined,
    setsShareNumbers: points?.commonNumbers === true && points.size === replicatesPerSet,
    polynomialTerms: POLYNOMIAL_TERMS,
    mostDivergence: MOST_DIVERGENCE,
    divergenceUnits: DIVERGENCE_UNITS,
    varianceReduction: 1,
    workgroupSize: WORKGROUP_SIZE,
  };
}
