import { massActionOf } from "../../../model/analysis/kinetics/mass-action.js";
import type { ReactionGroup } from "../../../model/analysis/kinetics/reaction-groups.js";
import { binomial } from "../../../numerics/distributions/binomial.js";
import { type FastPart, type Setting, unsettled } from "./fast-part.js";

/** A <-> B by first-order laws is binomial, and a law that is linear in it needs only its mean. */
export class Isomers implements FastPart {
  private total = 0;
  private share = 0;

  private constructor(
    private readonly setting: Setting,
    private readonly group: ReactionGroup,
    private readonly places: { from: number; to: number },
  ) {}

  static of(setting: Setting, group: ReactionGroup): Isomers | undefined {
    const { reactions } = setting.replicate.job.network;
    const [from, to] = [-1, 1].map(
      (sign) => group.changes.find(({ amount }) => amount === sign)?.species,
    );
    if (from === undefined || to === undefined || group.changes.length > 2) return undefined;
    const ownFactors = (reaction: number): string | undefined =>
      massActionOf([reactions[reaction].propensity])[0]
        ?.factors.flatMap(({ species }) => (species === from || species === to ? [species] : []))
        .join();
    const isLinear =
      group.forward.every((at) => ownFactors(at) === `${from}`) &&
      group.backward.every((at) => ownFactors(at) === `${to}`) &&
      setting.cluster.readers.every((at) => [`${from}`, `${to}`].includes(ownFactors(at) ?? ""));
    return isLinear ? new Isomers(setting, group, { from, to }) : undefined;
  }

  average(): number {
    const { path, cluster } = this.setting;
    const { values, rates } = path;
    const { from, to } = this.places;
    const held = values[to];
    this.total = values[from] + held;
    values[from] = values[to] = 1;
    path.updateSome(cluster.fast);
    const [forward, backward] = [this.group.forward, this.group.backward].map((side) =>
      side.reduce((sum, at) => sum + rates[at], 0),
    );
    if (forward + backward === 0) throw unsettled(this.setting);
    this.share = forward / (forward + backward);
    this.hold(this.share * this.total);
    path.updateSome(cluster.readers);
    this.hold(held);
    return this.total > 0 ? 1 / (forward + backward) : 0;
  }

  place(reader?: number): boolean {
    const { replicate, path } = this.setting;
    if (reader === undefined) this.hold(binomial(replicate.random, this.total, this.share));
    else {
      this.hold(this.total);
      if (!(replicate.program.propensities.one(path.values, 0, reader) > 0)) this.hold(0);
    }
    return true;
  }

  private hold(converted: number): void {
    const { values } = this.setting.path;
    values[this.places.from] = this.total - converted;
    values[this.places.to] = converted;
  }
}
