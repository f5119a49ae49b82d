// The fast process in closed form, for an isomerisation. Under first-order rates A <-> B is
// binomial, and a slow rate that is linear in A or B needs only the mean.
import { sumsOf } from "../../../backends/javascript/leaping/stiff/groups.js";
import { massActionOf } from "../../../model/analysis/kinetics/mass-action.js";
import type { ReactionGroup } from "../../../model/analysis/kinetics/reaction-groups.js";
import { binomial } from "../../../numerics/distributions/binomial.js";
import type { FastContext, FastPart } from "./fast-part.js";

export class Isomers implements FastPart {
  private total = 0;
  private share = 0;

  private constructor(
    private readonly context: FastContext,
    private readonly group: ReactionGroup,
    private readonly places: { from: number; to: number },
  ) {}

  static of(context: FastContext, group: ReactionGroup): Isomers | undefined {
    const { reactions } = context.replicate.job.network;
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
      context.subnetwork.readers.every((at) => [`${from}`, `${to}`].includes(ownFactors(at) ?? ""));
    return isLinear ? new Isomers(context, group, { from, to }) : undefined;
  }

  average(): number {
    const { path, subnetwork } = this.context;
    const { values } = path;
    const { from, to } = this.places;
    const held = values[to];
    this.total = values[from] + held;
    values[from] = values[to] = 1;
    path.updateSome(subnetwork.fast);
    const { forward, backward } = sumsOf(this.group, path.rates);
    if (forward + backward === 0) throw this.context.unsettled();
    this.share = forward / (forward + backward);
    this.hold(this.share * this.total);
    path.updateSome(subnetwork.readers);
    this.hold(held);
    return this.total > 0 ? 1 / (forward + backward) : 0;
  }

  place(reader?: number): boolean {
    const { replicate } = this.context;
    if (reader === undefined) this.hold(binomial(replicate.random, this.total, this.share));
    else {
      this.hold(this.total);
      if (!this.context.canFire(reader)) this.hold(0);
    }
    return true;
  }

  private hold(converted: number): void {
    const { values } = this.context.path;
    values[this.places.from] = this.total - converted;
    values[this.places.to] = converted;
  }
}
