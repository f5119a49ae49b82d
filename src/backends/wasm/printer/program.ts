// Compiles a job: the module of its kernel, and the tables that the host reads.
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { compiledModel } from "../../../compiler/compiled-model.js";
import { countLimits, float32Model } from "../../../compiler/float32/model.js";
import { float32Network } from "../../../compiler/float32/network.js";
import { edgesOf } from "../../../methods/kernels.js";
import { leapRuns } from "../../../methods/leaping/grid.js";
import { oncePer } from "../../../model/cache.js";
import { parameterSetWidth } from "../../../model/network.js";
import type { Job } from "../../contract.js";
import { MOST_DIVERGENCE } from "../../divergence.js";
import { CELLS } from "../layout.js";
import { recipeFor, requireRunnable } from "../methods.js";
import type { WasmJob, WasmProgram } from "../runtime/wasm-job.js";
import { KernelCode } from "./kernel-code.js";
import { PathCode } from "./path-code.js";
import { constantTable, signalTable, stopColumns } from "./tables.js";

function compile(job: Job): WasmProgram {
  const source = compiledModel(job.network);
  requireRunnable(source);
  const firstSet = (job.relatedSets ?? job.parameterSets).subarray(
    0,
    parameterSetWidth(job.network),
  );
  const network = float32Network(source, firstSet, job.times[job.times.length - 1]);
  const { grid, paired = false, round } = recipeFor(job, network);
  const model = float32Model({
    ...job,
    network,
    edges: edgesOf(job.kernel),
    leapRuns: grid && ((from, to) => leapRuns(from, to, grid)),
  });
  const kernel = new KernelCode(model);
  const paths = Array.from({ length: paired ? 2 : 1 }, () => new PathCode(kernel));
  // The limit depends on the sums of counts in all the formulas, so it is known only after them.
  const countLimit = (): number => countLimits(model, false).countLimit;
  const module = kernel.finish(
    () => round(kernel, paths),
    () => {
      const counts = paths.flatMap((path) => path.counts.map((cell) => cell.load()));
      if (counts.length > 0) {
        const largest = counts.reduce((most, count) => most.max(count));
        kernel.fail(largest.isAbove(countLimit()), "outOfRange");
      }
      if (paths[0].watch.rates.length === 0) return;
      const divergence = kernel.cells.fixed("real", CELLS.divergence).load();
      kernel.fail(divergence.compare("lessOrEqual", MOST_DIVERGENCE).not(), "lostDigits");
    },
  );
  const layouts = paths.map(({ layout }) => layout);
  return {
    ...module,
    digest: bytesToHex(sha256(module.bytes)),
    state: kernel.cells.state,
    paths: layouts,
    trace: kernel.trace,
    constants: constantTable(kernel),
    signals: signalTable(kernel, layouts),
    stops: stopColumns(kernel),
    triggers: network.events.map(({ trigger }) => trigger),
    isTimed: source.schedule.isTimed,
    variableCount: network.signals.variableCount,
    accounts: kernel.accounts,
    martingales: kernel.martingales,
    observables: kernel.observables,
    hasGrid: !!grid,
    hasSmoothSignals: kernel.polynomials.size > 0,
    countLimit: countLimit(),
    watched: paths[0].watch.owners,
  };
}

/** Throws a RefusalError if the job is beyond this backend. */
export const wasmJobOf = oncePer((job: Job): WasmJob => ({
  ...job,
  draws: undefined,
  program: compile(job),
}));
