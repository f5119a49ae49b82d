// A cheaper model Y as a control variate for the model X: E f(X) = E f(Y) + E[f(X) - f(Y)]. The
// first term takes paths of Y alone, and the second coupled pairs of X and Y. The sum is unbiased,
// whatever Y is.
import { coupled, type Instance } from "../../../model/transforms/combine.js";
import { termOf } from "../../sampling/allocation.js";
import { withJumpsOf } from "../../sampling/intervals.js";
import { planOf, type Plan } from "../../sampling/plan.js";
import { PILOT_REPLICATES } from "../../sampling/sampler.js";
import type { Estimation } from "../estimator.js";
import { planPlainPaths } from "../monte-carlo.js";

export interface ControlModel {
  estimator: string;
  /** What the table of levels calls its paths. */
  kind: string;
  model: Instance;
}

export async function planWithControl(
  estimation: Estimation,
  control: ControlModel,
): Promise<Plan> {
  const { sampler } = estimation;
  const { estimator, kind, model } = control;
  const { job, goal } = sampler;
  const { steps } = await sampler.plainPilot();
  const order = { kernel: job.kernel, steps, count: PILOT_REPLICATES };
  const alone = await sampler.pilot({ ...order, kind, variant: model });
  const pair = await sampler.pilot({
    ...order,
    kind: `${kind}-pair`,
    variant: coupled(job, model),
  });
  const terms = [alone, withJumpsOf(pair, [pair])].map((sample) => termOf(sampler, sample));

  const plan = planOf(sampler, terms, { estimator, bias: "none" });
  if (goal.paths !== undefined || plan.cost < (await planPlainPaths(estimation)).cost) return plan;
  const message =
    `The pilot found --estimator ${estimator} dearer than plain paths here. ` +
    `Its answer is still unbiased.`;
  return { ...plan, warnings: [{ code: "no-gain", message }] };
}
