// The parts of the implicit and group-wise leaps: Newton's method, and the tables of reaction groups.
import groupsShader from "../../../../shaders/leaping/groups.wgsl";
import implicitShader from "../../../../shaders/leaping/implicit.wgsl";
import newtonShader from "../../../../shaders/leaping/newton.wgsl";
import { jacobianTermsOf } from "../../../model/analysis/kinetics/couplings.js";
import {
  extendedLaws,
  type PartialDerivative,
  partialDerivativesOf,
} from "../../../model/analysis/kinetics/rate-laws.js";
import type { ReactionGroup } from "../../../model/analysis/kinetics/reaction-groups.js";
import { REAL_COUNT } from "../../../compiler/precision/bounds.js";
import type { Float32Network } from "../../../compiler/float32/network.js";
import { listFunction } from "../printer/formulas/function-writer.js";
import { notOnGpu } from "../refusals.js";
import type { ShaderSettings, ShaderTable } from "../printer/text/shader-text.js";
import { assemble, type RecipePart } from "./parts.js";
import type { GroupOrder } from "../../../methods/leaping/options.js";

/** A lane holds the whole matrix. */
const MOST_UNKNOWNS = 16;

/** Each group looks through the changes of all. */
const MOST_GROUPS = 64;

/** So large that a leap with an undefined law is out of range. */
const UNDEFINED_LAW = 2 ** 60;

/** `lawsAt` and `derivativesAt`, with the part that the derivatives call for. */
export function implicitly(
  { reactions }: Float32Network,
  partFor: (derivatives: PartialDerivative[]) => RecipePart,
): RecipePart {
  const laws = extendedLaws(reactions.map(({ law }) => law));
  const derivatives = partialDerivativesOf(laws);
  const values = derivatives.map(({ value }) => value);
  const amounts = REAL_COUNT;
  return assemble(0, partFor(derivatives), {
    shaders: [implicitShader],
    isImplicit: true,
    generate: (context) =>
      listFunction("lawsAt", laws, context, { otherwise: UNDEFINED_LAW, amounts }) +
      listFunction("derivativesAt", values, context, { otherwise: 0, amounts }),
  });
}

export function byNewton(network: Float32Network): RecipePart {
  if (network.source.species.length > MOST_UNKNOWNS) {
    throw notOnGpu(`an implicit leap of over ${MOST_UNKNOWNS} species`);
  }
  return implicitly(network, (derivatives) => ({
    shaders: [newtonShader],
    settings: {
      jacobian: jacobianTermsOf(derivatives, network.reactions),
      derivativePlaces: derivatives.map(({ reaction, species }, derivative) => ({
        reaction,
        species,
        derivative,
      })),
    },
  }));
}

/** The groups of the source network, by the places of their reactions on the device. */
export function onDevice({ order }: Float32Network, groups: ReactionGroup[]): ReactionGroup[] {
  if (groups.length > MOST_GROUPS) throw notOnGpu(`this method on over ${MOST_GROUPS} reactions`);
  const placeOf = (reaction: number): number => order.indexOf(reaction);
  return groups.map(({ changes, forward, backward }) => ({
    changes,
    forward: forward.map(placeOf),
    backward: backward.map(placeOf),
  }));
}

function memberRows(groups: ReactionGroup[], most?: number): ShaderTable {
  return groups.flatMap(({ forward, backward }, owner) =>
    [forward, backward].flatMap((members, way) =>
      members.slice(0, most).map((reaction) => ({ owner, way, reaction })),
    ),
  );
}

/** The tables by which counted firings reach each member of a group. */
function counterSettings({ reactions }: Float32Network, groups: ReactionGroup[]): ShaderSettings {
  const countsFirings = reactions.some(({ counter }) => counter !== undefined);
  const counted = countsFirings ? groups : [];
  const counterOf = (reaction: number): number => reactions[reaction].counter as number;
  return {
    countsFirings,
    leaderCounters: memberRows(counted, 1).map((row) => ({
      ...row,
      counter: counterOf(row.reaction),
    })),
    followerCounters: counted
      .flatMap(({ forward, backward }) => [forward, backward])
      .flatMap(([leader, ...followers]) =>
        followers.map((reaction) => ({
          leader,
          reaction,
          leaderCounter: counterOf(leader),
          counter: counterOf(reaction),
        })),
      ),
  };
}

export function byGroups(
  network: Float32Network,
  groups: ReactionGroup[],
  order: GroupOrder,
): RecipePart {
  return {
    shaders: [groupsShader],
    settings: {
      ...counterSettings(network, groups),
      members: memberRows(groups),
      leaders: memberRows(groups, 1),
      groupChanges: groups.flatMap(({ changes }, owner) =>
        changes.map((change) => ({ owner, ...change, way: +(change.amount > 0) })),
      ),
      groupCount: groups.length,
      isSequential: order === "sequential",
      isParallel: order === "parallel",
    },
  };
}
