// The weighted SSA (Kuwahara and Mura, J. Chem. Phys. 129, 165101, 2008) and the doubly weighted SSA
// (Daigle and others, J. Chem. Phys. 134, 044110, 2011), with biases that may depend on the state
// (Roh and others, J. Chem. Phys. 135, 234108, 2011). Each is the direct loop with a weight:
// 1. Multiply each propensity a_j by its bias γ_j. Their sums are a_0 (`plainTotal`) and b_0 (`biasedTotal`).
// 2. Wait at the rate a_0, or if doubly weighted at b_0, which multiplies the weight by exp((b_0 - a_0) τ).
// 3. Fire j with probability γ_j a_j / b_0. Divide the weight by γ_j, and if not doubly weighted by a_0 / b_0.
// Where a rate is only an upper bound, the candidates are biased and weighed, so this holds for any model.
import { overflowingRates } from "../../../model/failures.js";
import type { Formulas } from "../../../compiler/float64/formulas.js";
import type { JavaScriptMethod, Selector } from "../../../backends/javascript/method.js";
import { Direct } from "../../../backends/javascript/exact/direct-loop.js";
import type { Path, Replicate } from "../../../backends/javascript/path/path.js";
import { Tuning, type WeightedKernel } from "./definition.js";

/** Each thinned candidate adds to the variance of the weight, so the bounds are kept tight. */
const THINNED_PER_WINDOW = 0.1;

class BiasedChoice implements Selector {
  total = 0;
  private readonly kernel: WeightedKernel;
  private readonly bins: number;
  private readonly biases: Float64Array;
  private readonly logBiases: Float64Array;
  /** For each reaction, which of the biases it has now, and the running sum of the biased rates. */
  private readonly places: Int32Array;
  private readonly sums: Float64Array;
  private readonly margin?: Formulas;
  /** As `Tuning` lays them out: now, and when the path was nearest to its goal. */
  private readonly record: Float64Array;
  private readonly atNearest: Float64Array;
  private plainTotal = 0;
  private biasedTotal = 0;

  constructor(
    private readonly path: Path,
    private readonly replicate: Replicate,
  ) {
    const { biases, margin } = (this.kernel = replicate.job.kernel as WeightedKernel);
    this.bins = biases[0]?.length ?? 1;
    this.biases = Float64Array.from(biases.flat());
    this.logBiases = this.biases.map(Math.log);
    this.places = new Int32Array(biases.length);
    this.sums = new Float64Array(biases.length);
    this.margin = margin && replicate.program.compile([margin]);
    this.record = new Float64Array(Tuning.firings + 2 * this.biases.length);
    this.atNearest = this.record.slice();
  }

  start(): void {
    this.record.fill(0);
    this.record[Tuning.nearest] = -Infinity;
    this.atNearest.set(this.record);
  }

  observe(out: Float64Array): void {
    const { record } = this;
    this.path.observe(out);
    record[Tuning.reached] = out[0];
    if (this.margin) out.set(out[0] === 0 ? this.atNearest : record);
    else if (out[0] !== 0) out[0] *= Math.exp(record[Tuning.logWeight]);
  }

  refresh(): void {
    this.update();
  }

  update(): void {
    const { bins, biases, places, sums } = this;
    const { rates } = this.path;
    let [plain, biased] = [0, 0];
    for (let at = 0; at < rates.length; at++) plain += rates[at];
    for (let at = 0; at < rates.length; at++) {
      places[at] = at * bins + Math.min(bins - 1, ((bins * rates[at]) / plain) | 0);
      sums[at] = biased += rates[at] * biases[places[at]];
    }
    if (biased === Infinity) throw overflowingRates(this.replicate.clock.time);
    this.plainTotal = plain;
    this.biasedTotal = biased;
    this.total = this.kernel.isDouble ? biased : plain;
  }

  wait(duration: number, endsInFiring: boolean): void {
    const { record, places, biasedTotal } = this;
    const { isDouble } = this.kernel;
    if (isDouble) record[Tuning.logWeight] += (biasedTotal - this.plainTotal) * duration;
    if (!this.margin) return;
    const { rates, values } = this.path;
    const exposure = isDouble ? duration : endsInFiring ? 1 / biasedTotal : 0;
    const start = Tuning.firings + this.biases.length;
    for (let at = 0; at < rates.length; at++) record[start + places[at]] += rates[at] * exposure;
    const nearness = this.margin.one(values, this.replicate.clock.time, 0);
    if (!(nearness >= record[Tuning.nearest])) return;
    record[Tuning.nearest] = nearness;
    this.atNearest.set(record);
  }

  choose(): number {
    const { record, sums, places, biasedTotal } = this;
    const point = this.replicate.random.uniform() * biasedTotal;
    let chosen = 0;
    while (sums[chosen] <= point && sums[chosen] < biasedTotal) chosen++;
    record[Tuning.logWeight] -= this.logBiases[places[chosen]];
    record[Tuning.firings + places[chosen]]++;
    if (!this.kernel.isDouble) record[Tuning.logWeight] += Math.log(biasedTotal / this.plainTotal);
    return chosen;
  }
}

class Weighted extends Direct<BiasedChoice> {
  observe(out: Float64Array): void {
    this.selector.observe(out);
  }
}

export const weighted: JavaScriptMethod<"weighted"> = {
  create: (replicate) => new Weighted(replicate, BiasedChoice, "always", THINNED_PER_WINDOW),
};
