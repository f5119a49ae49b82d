import type { Job } from "../methods/batch.js";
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
    workgroupSize: WORKGROUP_SIZE,
  };
}
