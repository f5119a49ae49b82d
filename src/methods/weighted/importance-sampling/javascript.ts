// The weighted (Kuwahara and Mura 2008) and doubly weighted (Daigle and others 2011) methods, with
// biases that may depend on the state (Roh and others 2011). Where a rate is only a bound, it is
// the candidates that are biased and weighed, so the weight is right for any model.
import { Tuning, type WeightedKernel } from "../../coupled/estimator-kernels.js";
import { overflowingRates } from "../../../backends/failures.js";
import type { Formulas } from "../../../backends/javascript/compile/formulas.js";
import type { JavaScriptMethod, Stepper, Stretch } from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";

class Weighted implements Stepper {
  readonly paths: [Path];
  private readonly bins: number;
  private readonly biases: Float64Array;
  private readonly logBiases: Float64Array;
  /** For each reaction, which of the biases it has now, and the running sum of the biased rates. */
  private readonly places: Int32Array;
  private readonly sums: Float64Array;
  private readonly margin?: Formulas;
  /** As `Tuning` lays them out: now, and when the path was nearest. */
  private readonly record: Float64Array;
  private readonly atNearest: Float64Array;
  private total = 0;

  constructor(
    private readonly replicate: Replicate,
    private readonly kernel: WeightedKernel,
  ) {
    const { biases, margin } = kernel;
    this.paths = [new Path(replicate, { exact: true })];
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
    this.paths[0].observe(out);
    record[Tuning.reached] = out[0];
    if (this.margin) out.set(out[0] === 0 ? this.atNearest : record);
    else if (out[0] !== 0) out[0] *= Math.exp(record[Tuning.logWeight]);
  }

  advance({ until, turns }: Stretch): void {
    const { clock, random } = this.replicate;
    const { record, sums, places } = this;
    const { isDouble } = this.kernel;
    const [path] = this.paths;
    for (let turn = 0; turn < turns && !path.interrupted; turn++) {
      const biased = this.addUp();
      const drawn = random.exponential() / (isDouble ? biased : this.total);
      const wait = Math.min(drawn, clock.until(until));
      if (isDouble) record[Tuning.logWeight] += (biased - this.total) * wait;
      if (this.margin) this.note(this.margin, isDouble ? wait : wait < drawn ? 0 : 1 / biased);
      if (wait < drawn) return clock.land(until);

      const point = random.uniform() * biased;
      let chosen = 0;
      while (sums[chosen] <= point && sums[chosen] < biased) chosen++;
      record[Tuning.logWeight] -= this.logBiases[places[chosen]];
      record[Tuning.firings + places[chosen]]++;
      if (!isDouble) record[Tuning.logWeight] += Math.log(biased / this.total);
      clock.tick(wait);
      path.fire(chosen);
    }
  }

  /** Gives the total of the biased rates. */
  private addUp(): number {
    const { bins, biases, places, sums } = this;
    const { rates } = this.paths[0];
    let [total, biased] = [0, 0];
    for (let at = 0; at < rates.length; at++) total += rates[at];
    for (let at = 0; at < rates.length; at++) {
      places[at] = at * bins + Math.min(bins - 1, ((bins * rates[at]) / total) | 0);
      sums[at] = biased += rates[at] * biases[places[at]];
    }
    if (biased === Infinity) throw overflowingRates(this.replicate.clock.time);
    this.total = total;
    return biased;
  }

  /** Takes note of the state that the path is about to leave. */
  private note(margin: Formulas, duration: number): void {
    const { record, places } = this;
    const { rates, values } = this.paths[0];
    const start = Tuning.firings + this.biases.length;
    for (let at = 0; at < rates.length; at++) record[start + places[at]] += rates[at] * duration;
    const nearness = margin.one(values, this.replicate.clock.time, 0);
    if (!(nearness >= record[Tuning.nearest])) return;
    record[Tuning.nearest] = nearness;
    this.atNearest.set(record);
  }
}

export const weighted: JavaScriptMethod<WeightedKernel> = {
  refuses: [],
  create: (replicate, kernel) => new Weighted(replicate, kernel),
};
