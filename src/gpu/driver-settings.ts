import type { Job } from "../methods/batch.js";
import { DIVERGENCE_UNITS, MOST_DIVERGENCE } from "../methods/divergence.js";
import { WORKGROUP_SIZE } from "./device.js";
import type { ShaderSettings } from "./shader-text.js";
import { POLYNOMIAL_TERMS } from "./timetable/panels.js";

/** What shaders/driver.wgsl needs to know of any job. */
export function driverSettings({ cutFlag, unitsPerRow, points }: Job): ShaderSettings {
  return {
    hasCutFlag: cutFlag !== undefined,
    cutFlag: cutFlag ?? 0,
    hasOneRow: unitsPerRow === undefined,
    rowsShareNumbers: points?.commonNumbers === true && points.size === unitsPerRow,
    polynomialTerms: POLYNOMIAL_TERMS,
    mostDivergence: MOST_DIVERGENCE,
    divergenceUnits: DIVERGENCE_UNITS,
    varianceReduction: 1,
    workgroupSize: WORKGROUP_SIZE,
  };
}
