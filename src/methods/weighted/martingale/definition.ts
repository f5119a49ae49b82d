// Defines the kernel of martingale control variates: an exact path that also sums the noise it draws.
import type { Slot } from "../../../model/expression.js";
import type { KernelDefinition } from "../../definition.js";
import { direct } from "../../exact/direct/definition.js";

/**
 * The weights of one panel of time. Let I_r be the integral of reaction r's propensity over the panel,
 * and M_r its firings less I_r. An entry's control grows by Σ w_r M_r, and by a term for each ridge
 * function, which is Huber's function of the state along a direction a:
 *
 *     v (slope(s) Z + curvature(s) (Z² - Σ d_r² I_r) / 2),   where s = b + c a·x and Z = c Σ d_r M_r.
 *
 * Here x are the inputs at the panel's start, and d_r is how far a firing moves a·x. The slope and the
 * curvature are central differences with a step h. The second term follows the slope as the panel's
 * own firings change it, and takes only the `steady` reactions. Every term has mean 0, whatever the weights.
 */
export interface PanelWeights {
  /** How many of the job's last entries are still to come. */
  entries: number;
  directions: number;
  /** Along all directions together. */
  ridges: number;
  /**
   * For each reaction, w by entry. Then for each direction: a by input, d by reaction, the number of its
   * ridges, and for each of those b, c, h and v by entry.
   */
  table: Float64Array;
}

export interface Controls {
  inputs: Slot[];
  /** By reaction, whether its rate holds between firings. Only then is Z² less the sum of d² I of mean 0. */
  steady: boolean[];
  /** One fewer than the edges. */
  panels: PanelWeights[];
}

/**
 * At each edge the path writes the network's kept variables. With `controls`, there is one for each
 * observable: its control at the next output. Without, they are each reaction's M, and then its firings.
 */
export interface MartingaleKernel {
  name: "martingale";
  /** The edges of the panels, rising from 0. Every output time is one. */
  edges: number[];
  controls?: Controls;
  /** About how many plain paths one with these controls stands for. */
  varianceReduction?: number;
}

/** The multiplications, or the like, that a ridge takes beside those of its weights. */
const OPERATIONS_PER_RIDGE = 12;

function operationsIn({ inputs, panels }: Controls, reactions: number): number {
  const ofPanel = ({ directions, ridges, table }: PanelWeights): number =>
    inputs.length + table.length + 2 * directions * reactions + OPERATIONS_PER_RIDGE * ridges;
  return panels.reduce((sum, panel) => sum + ofPanel(panel), 0);
}

export const martingale: KernelDefinition<MartingaleKernel> = {
  name: "martingale",
  paper: "Backenköhler, Bortolussi and Wolf 2019",
  support: direct.support,
  alternative: "--estimator monte-carlo",
  cost: "compensatedEvent",
  updatesSparsely: true,
  varianceReduction: ({ varianceReduction = 1 }) => varianceReduction,
  edges: ({ edges }) => edges,
  edgeOperations: ({ edges, controls }, { reactions: { length } }) =>
    4 * edges.length * length + (controls ? operationsIn(controls, length) : 0),
};
