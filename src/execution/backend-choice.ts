// Which backend `auto` takes: the cheapest for the counted work, at the prices of the devices at hand.
import type { BackendName } from "../backends/contract.js";
import {
  type Accelerator,
  type BackendDescription,
  type Host,
  type Offer,
  type Workload,
} from "../backends/description.js";
import { accelerators, reference } from "../backends/index.js";
import type { Warning } from "../model/errors.js";
import { costOn, excessiveTrips, sizeOf, timetablesCost, type WorkSize } from "./work-size.js";
import { significant } from "../model/wording.js";

export interface BackendChoice {
  backend: BackendName;
  /** To follow "since". */
  reason: string;
  warnings: Warning[];
  /** Where a faster device was passed over for the workload's `leastSpeedUp`: how much faster it is. */
  forgone?: number;
}

function objectionOf(accelerator: Accelerator, workload: Workload): string | undefined {
  const { leastPaths, title } = accelerator;
  const isFew = typeof workload.paths === "number" && workload.paths < leastPaths;
  return isFew
    ? `fewer than ${leastPaths} paths do not keep ${title} busy`
    : accelerator.objection(workload);
}

function lacksWanted({ name, delegates }: Accelerator, { wanted }: WorkSize): boolean {
  return !!wanted && !(name in wanted) && !delegates;
}

async function offerFor(accelerator: Accelerator, host: Host, size: WorkSize): Promise<Offer> {
  const offer = await accelerator.offer(host, size.job);
  const trips = "prices" in offer && excessiveTrips(offer.prices, size);
  if (!trips) return offer;
  return {
    reason: `about ${significant(trips, 2)} round trips would leave ${offer.device} waiting`,
  };
}

/**
 * Chooses among the reference and those accelerators that support the study. The cheap questions come
 * first, so that a device is looked for only if the best of its kind would be taken.
 */
export async function chooseBackend(
  host: Host,
  workload: Workload,
  among: readonly BackendName[],
  signal?: AbortSignal,
): Promise<BackendChoice> {
  const reasons: string[] = [];
  const candidates = accelerators.filter((accelerator) => {
    if (!among.includes(accelerator.name)) return false;
    const objection = objectionOf(accelerator, workload);
    if (objection) reasons.push(objection);
    return !objection;
  });
  let best: BackendDescription = reference;
  const warnings: Warning[] = [];
  let forgone: number | undefined;
  if (candidates.length > 0) {
    const size = await sizeOf(workload, signal);
    const timetables = await timetablesCost(workload, size);
    let least = costOn(reference.bestDevice, size);
    // One that is quick to start may be cheap enough to save the search for another.
    candidates.sort((a, b) => a.bestDevice.start - b.bestDevice.start);
    for (const accelerator of candidates) {
      const { title, bestDevice } = accelerator;
      if (lacksWanted(accelerator, size))
        reasons.push(`${title} lacks a method that the study needs`);
      else if (costOn(bestDevice, size) + timetables >= least)
        reasons.push(`the work would not repay starting ${title}`);
      else {
        const offer = await offerFor(accelerator, host, size);
        const cost = "prices" in offer ? costOn(offer.prices, size) + timetables : Infinity;
        if ("reason" in offer) {
          reasons.push(offer.reason);
          if (offer.warning) warnings.push(offer.warning);
        } else {
          reasons.push(
            `${title} on ${offer.device} is ${cost < least ? "faster" : "no faster"} than ${best.title}`,
          );
        }
        const { leastSpeedUp = 1 } = workload;
        const speedUp = best === reference ? 0 : (least * leastSpeedUp) / cost;
        if (cost < least) [best, least] = [accelerator, cost / leastSpeedUp];
        else if (speedUp > 1) forgone = speedUp;
      }
    }
  }
  // A missing device is worth a warning only if no other accelerator stands in for it.
  const reason = reasons.join(", and ") || "no other backend can run it";
  return {
    backend: best.name,
    reason,
    warnings: best === reference ? warnings : [],
    ...(forgone && { forgone }),
  };
}
