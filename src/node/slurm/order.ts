// The folder through which a round's tasks get their work from the submitter, and hand it back.
import { join } from "node:path";
import type { BackendName } from "../../backends/contract.js";
import type { Task } from "../../execution/batching/runner.js";
import { type StoredForm, taskForm } from "../../execution/stored-form.js";

export interface WorkOrder {
  backend: BackendName;
  threads: number | undefined;
  adapter: string | undefined;
  /** For each task of the array, its share of the round. */
  shares: Task[][];
}

export const orderForm: StoredForm<WorkOrder> = {
  backend: "backend",
  threads: "threads",
  adapter: "adapter",
  shares: ["shares", taskForm],
};

export function filesIn(folder: string): {
  order: string;
  script: string;
  of(kind: "work" | "error" | "log", index: number): string;
} {
  return {
    order: join(folder, "order"),
    script: join(folder, "job.sh"),
    of: (kind, index) => join(folder, `${kind}-${index}`),
  };
}
