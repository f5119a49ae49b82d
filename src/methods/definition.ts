// The contract of a definition: all that studies and backends may know of a kernel or a method.
//
// A kernel is the plain data that says what one replicate of a job computes. A method is a kernel
// that a user chooses with --method; the other kernels are built by estimators.
import type { Network } from "../model/network.js";
import type { OptionTable, Settings } from "../options/table.js";
import type { LeapGrid } from "./leaping/grid.js";
import type { BackendName, Support } from "./support.js";

export interface NamedKernel {
  name: string;
}

/** The kinds of step that a backend has a price for. */
export type CostClass =
  | "event"
  | "compensatedEvent"
  | "leap"
  | "pairedEvent"
  | "pairedLeap"
  | "chainLeap"
  | "mirroredEvent";

export interface KernelDefinition<Kernel extends NamedKernel = NamedKernel> {
  name: string;
  /** The name in its kernels, if that is not `name`. Methods that share a kernel share its properties. */
  kernelName?: Kernel["name"];
  paper: string;
  support: Support;
  /** Takes the place of `support` for a kernel whose settings narrow it. */
  narrowedSupport?(kernel: Kernel): Support | undefined;
  /** The option that a backend's refusal suggests, if not `--method direct`. */
  alternative?: string;

  cost: CostClass;
  /** On a large network a step updates only the rates that change, so its price stops growing. */
  updatesSparsely?: boolean;
  /** Every step chooses its own length, which adds to its price. */
  selectsSteps?: boolean;
  /** Whether the events of a pair on this network are few enough to write out as code. */
  unrollsPair?(network: Network): boolean;
  /** WebGPU can run it from tables, on a network too large to write out as code. */
  runsFromTables?: boolean;

  /** The times at which a path must stop for accounts of the kernel's own, the output times among them. */
  edges?(kernel: Kernel): number[];
  /** The multiplications, or the like, that one path takes at all of those. */
  edgeOperations?(kernel: Kernel, network: Network): number;
  /** The grid of a kernel that takes fixed steps. */
  grid?(kernel: Kernel): LeapGrid;
  /** The same kernel with half the step or half the ε, for --check-bias. */
  halved?(kernel: Kernel): Kernel;
  /** The length of a fixed explicit step, which the stability check compares with the time scales. */
  explicitStep?(kernel: Kernel): number | undefined;
  /** For each reaction, how long its rate is frozen times the share that leaps, if not that step. */
  frozenTimes?(kernel: Kernel, network: Network, counts: ArrayLike<number>): number[];
  /** How to take fewer steps, for the error at --max-steps. It follows "or". */
  fewerSteps?(kernel: Kernel, network: Network): string | undefined;
  /** How that error begins, if not with "A path took more than N steps". */
  tooManySteps?(limit: number): string;

  /** How fine its finer path is as a level of a multilevel estimate, if `grid` does not say. */
  level?(kernel: Kernel): { leaps: number | null; control?: number };
  /** How many paths a replicate's value is the mean of, if not one. */
  averagedPaths?(kernel: Kernel): number;
  /** How many plain paths a replicate is worth, if its rounding must be smaller by that much. */
  varianceReduction?(kernel: Kernel): number;
  /** A replicate is an array of chains, which fills a device alone and has one parameter set. */
  isArray?: boolean;
  /** For weighted paths: the biases of each reaction. */
  biases?(kernel: Kernel): number[][];
}

export interface MethodDefinition<
  Table extends OptionTable = OptionTable,
  Kernel extends NamedKernel = NamedKernel,
> extends KernelDefinition<Kernel> {
  family: "exact" | "explicit leap" | "stiff leap" | "mixed" | "without sampling";
  /** One line on what it does and when it wins. */
  summary: string;
  options: Table;
  kernel(settings: Settings<Table>, until: number): Kernel;
  amounts: "whole" | "real";

  /** Where its mean departs from that of the master equation: "none" for an exact method. */
  bias: string;
  /**
   * The order in the step of the mean's error on a reversible first-order pair. Infinity if there is
   * no such error, or no step to choose.
   */
  order(kernel: Kernel): number;
  /** Whether the sd of a species in a reversible pair comes out too low. */
  dampsNoise?: boolean;
  /** It computes its answer once, and draws no paths. */
  deterministic?: boolean;
  /** What a deterministic method gives in place of a path. */
  reportsOnly?: "moments" | "distributions";
  /** It fires no fast reaction, so it cannot count firings. */
  skipsFastFirings?: boolean;
  /** Importance sampling can take its place. */
  allowsWeights?: boolean;
  /** The step that the chains of Array-RQMC take in its place, if they can. */
  arrayStep?(kernel: Kernel): { leap: "tau" | "langevin"; grid: LeapGrid } | undefined;
  /** The name of the method that runs, if it is chosen by the network and the backend. */
  chosenFor?(network: Network, backend: BackendName): string;
}
