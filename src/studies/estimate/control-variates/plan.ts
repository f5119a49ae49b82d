// A cheaper model Y as a control variate for the model X: E f(X) = E f(Y) + E[f(X) - f(Y)]. The
// first term takes paths of Y alone, and the second coupled pairs of X and Y. The sum is unbiased,
// whatever Y is.
import type { Instance } from "../../../model/network.js";
import { coupled } from "../../../model/transforms/combine.js";
import { termOf } from "../../sampling/allocation.js";
import { withJumpsOf } from "../../sampling/intervals.js";
import { type Plan, planOf } from "../../sampling/plan.js";
import { PILOT_REPLICATES } from "../../sampling/sampler.js";
import type { Estimation } from "../estimator.js";
import { warnedIfDearer } from "../monte-carlo.js";

/** `kind` is what the table of levels calls the cheaper model's paths. */
export async function planWithControl(
  estimation: Estimation,
  { estimator, kind, model }: { estimator: string; kind: string; model: Instance },
): Promise<Plan> {
  const { sampler } = estimation;
  const { job } = sampler;
  const { steps } = await sampler.plainPilot();
  const order = { kernel: job.kernel, steps, count: PILOT_REPLICATES };
  const alone = await sampler.pilot({ ...order, kind, variant: model });
  const variant = coupled(job, model);
  const pair = await sampler.pilot({ ...order, kind: `${kind}-pair`, variant });
  const terms = [alone, withJumpsOf(pair, [pair])].map((sample) => termOf(sampler, sample));

  return warnedIfDearer(estimation, planOf(sampler, terms, { estimator, bias: "none" }));
}
