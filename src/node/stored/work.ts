// The work of a round: how it is named, shared out, stored, and put together again.
import { withNumbersWrittenOut } from "../../model/transforms/derived.js";
import type { BackendName } from "../../backends/contract.js";
import type { Backend } from "../../backends/description.js";
import { cutBefore } from "../../backends/points.js";
import {
  type CompletedRanges,
  enter,
  noneCompleted,
  replicatesDone,
} from "../../execution/batching/completed-ranges.js";
import type { Task } from "../../execution/batching/runner.js";
import {
  completedForm,
  DERIVED_FIELDS,
  jobForm,
  networkForm,
  type StoredForm,
  toStored,
} from "../../execution/stored-form.js";
import type { Warning } from "../../model/errors.js";
import type { Network } from "../../model/network.js";
import { version } from "../../studies/report.js";
import type { ShardIndex } from "../execution-options.js";
import { fingerprint } from "./encoding.js";

/** The release and device that did some work. Only the same ones give the same numbers again. */
export interface Origin {
  version: string;
  backend: BackendName;
  device: string;
}

/** What is stored of a round: the completed ranges of each task, with their summaries. */
export interface Work {
  origin: Origin;
  completedRanges: CompletedRanges[];
}

export const originForm: StoredForm<Origin> = {
  version: "version",
  backend: "backend",
  device: "device",
};

export const workForm: StoredForm<Work> = {
  origin: ["origin", originForm],
  completedRanges: ["ledgers", completedForm],
};

export function originOf({ name, device }: Backend): Origin {
  return { version, backend: name, device };
}

/** The number of the CPU's threads changes no result, and is left out. */
export function nameOf({ version, backend, device }: Origin): string {
  return `${version} on ${{ gpu: device, wasm: "WebAssembly", cpu: "the CPU" }[backend]}`;
}

export function mixtureWarnings(origins: Iterable<Origin>): Warning[] {
  const names = new Set(Array.from(origins, nameOf));
  if (names.size < 2) return [];
  const message =
    `The work was done by manyleap ${[...names].join(" and ")}. Their random streams may ` +
    `differ: the result is valid, but its numbers may not be those that any one of them would give.`;
  return [{ code: "mixed-origins", message }];
}

const networkPrints = new WeakMap<Network, string>();

/** The key under which a round is stored. It is equal for two rounds only if their summaries are. */
export function keyOf(backend: BackendName, tasks: readonly Task[]): string {
  const described = tasks.map(({ job: given, first = 0, count }) => {
    const { network, ...job } = withNumbersWrittenOut(given);
    if (!networkPrints.has(network))
      networkPrints.set(network, fingerprint(toStored(network, networkForm), DERIVED_FIELDS));
    return { network: networkPrints.get(network), job: toStored(job, jobForm), first, count };
  });
  return fingerprint({ backend, tasks: described }, DERIVED_FIELDS);
}

/** An even share of each task. It may be empty. */
export function sharedOut(backend: Backend, tasks: readonly Task[], share: ShardIndex): Task[] {
  return tasks.map((task) => {
    const { job, first = 0, count } = task;
    const { granule } = backend.limits(job);
    const [start, end] = [share.index, share.index + 1].map((edge) =>
      edge === share.count
        ? first + count
        : cutBefore(job, first + Math.floor((count / share.count) * edge), granule),
    );
    return { ...task, first: start, count: end - start };
  });
}

export function isComplete(
  tasks: readonly Task[],
  completedRanges: readonly CompletedRanges[],
): boolean {
  return tasks.every(({ count }, at) => replicatesDone(completedRanges[at]) === count);
}

/** Joins the completed ranges of all shares, task by task. The shares cannot be used afterwards. */
export function joinShares(shares: readonly CompletedRanges[][]): CompletedRanges[] {
  return shares[0].map((_, task) => {
    const total = noneCompleted();
    for (const completedRanges of shares) enter(total, completedRanges[task]);
    return total;
  });
}
