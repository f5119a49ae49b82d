// Divides a round trip's budget of steps among dispatches. Between two of them the unfinished paths
// are packed together, so short dispatches keep lanes busy, at the price of saving and loading them.

export const MOST_DISPATCHES = 16;

/** Saving and loading a lane costs some tens of steps. */
const LEAST_BUDGET = 64;

/** The lanes of a warp wait for each other's segments, so those of uneven paths pause after this many steps. */
const STRIDE = 128;

/** A dispatch takes this share of the steps before it, so a path that ends in it idles for less than that. */
const GROWTH = 1 / 8;

/** Paths count as uneven once their lanes have idled for this share of the time, and this many steps each. */
const MOST_IDLE_SHARE = 1 / 8;
const MOST_IDLE_STEPS = 2 * LEAST_BUDGET;

/** The lanes that run in lockstep on most cards. No kernel's result relies on it. */
export const WARP_SIZE = 32;

/** Learns from a job's round trips whether its paths differ in length. No result depends on it. */
export class Packing {
  private isUneven = false;

  /** As in `Launch` of shaders/driver.wgsl. */
  get stride(): number {
    return this.isUneven ? STRIDE : 0;
  }

  /** `age` is the steps that the unfinished paths have been given so far. */
  budgets(budget: number, age: number, lanes: number): number[] {
    if (!this.isUneven || lanes <= WARP_SIZE) return [budget];
    const budgets: number[] = [];
    for (let spent = 0; spent < budget && budgets.length < MOST_DISPATCHES;) {
      const wanted = 2 ** Math.round(Math.log2(Math.max(LEAST_BUDGET, GROWTH * (age + spent))));
      budgets.push(Math.min(wanted, budget - spent));
      spent += wanted;
    }
    return budgets;
  }

  /** Takes the sums over the round trips so far of some paths. */
  note({ paths, steps, laneSteps }: { paths: number; steps: number; laneSteps: number }): void {
    const leastIdle = Math.max(MOST_IDLE_SHARE * laneSteps, MOST_IDLE_STEPS * paths);
    this.isUneven ||= paths > WARP_SIZE && laneSteps - steps > leastIdle;
  }
}
