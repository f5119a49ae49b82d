// `doctor`: says which devices were found, what a large run would take, and how to get a faster device.
import { allBackends, backendNamed } from "../../backends/index.js";
import { wasmFailure } from "../../backends/wasm/description.js";
import { adviceFor } from "../../backends/webgpu/description.js";
import { sharedGpu } from "../../backends/webgpu/shared-gpu.js";
import { chooseBackend } from "../../execution/backend-choice.js";
import type { Platform } from "../../execution/platform.js";
import { parseModel } from "../../formats/parse-model.js";
import type { Benchmark, DoctorResult } from "../../results/types.js";
import { envelope, version } from "../report.js";
import { setUp } from "../setup/index.js";
import { flag, numberWhere } from "../../options/kinds.js";
import { type Given, rejectUnknown, settingsOf } from "../../options/table.js";
import type { RunControl } from "../../execution/session.js";
import { OptionError, type Warning } from "../../model/errors.js";
import { BACKEND_OPTIONS } from "../../results/layout.js";

const SOFTWARE_ADVICE =
  "This adapter runs on the CPU's vector units. A graphics card is used once it has a driver.";

/** The large run that is priced: a million long exact paths of a cycle of ten binding reactions. */
const LARGE_RUN_PATHS = 1e6;
const LARGE_RUN_MODEL = Array.from({ length: 10 }, (_, at) => {
  const next = (at + 1) % 10;
  return `S${at} + S${next} -> 2 S${next}; S${at}*S${next}; S${at} = 100`;
}).join("\n");

export const doctorOptions = {
  benchmark: { help: "also check each backend against known answers, and time it", kind: flag },
  seconds: {
    placeholder: "S",
    help: "about how long --benchmark takes; default: 60",
    kind: numberWhere("a number from 1 to 3600", (value) => value >= 1 && value <= 3600),
  },
};

export type DoctorOptions = Given<typeof doctorOptions> & RunControl;

async function benchmarkOf(
  platform: Platform,
  given: DoctorOptions,
): Promise<Benchmark | undefined> {
  rejectUnknown(given, [...Object.keys(doctorOptions), "signal", "onProgress"], "doctor");
  const { benchmark, seconds } = settingsOf(doctorOptions, given);
  if (benchmark)
    return (await import("./benchmark.js")).runBenchmark(platform, seconds ?? 60, given);
  if (seconds === undefined) return undefined;
  throw new OptionError("--seconds applies to --benchmark. Give both, or neither.");
}

function failureWarnings(benchmark: Benchmark | undefined): Warning[] {
  return (benchmark?.runs ?? []).flatMap(({ name, engine, passed, error }) => {
    const fault = error ? `failed. ${error}` : "gave a wrong mean. Do not use that backend here.";
    const message = `With --backend ${BACKEND_OPTIONS[engine]}, "${name}" ${fault}`;
    return passed ? [] : [{ code: "failed-benchmark", message }];
  });
}

export async function doctor(platform: Platform, given: DoctorOptions = {}): Promise<DoctorResult> {
  const benchmark = await benchmarkOf(platform, given);
  const gpu = await sharedGpu(platform);
  const advice = gpu?.isFast ? SOFTWARE_ADVICE : adviceFor(platform);
  const { job } = setUp(parseModel(LARGE_RUN_MODEL), { until: 1, seed: 0 } as object, "horizon");
  const workload = { job, paths: LARGE_RUN_PATHS, isLong: true };
  const { backend, reason } = await chooseBackend(platform, workload, allBackends);
  const { processor, engine } = backendNamed(backend);
  return {
    ...envelope("doctor", failureWarnings(benchmark)),
    version,
    threads: platform.threads,
    adapter: gpu ? { description: gpu.description, kind: gpu.kind } : null,
    backend: processor,
    engine,
    reason,
    wasmFailure: wasmFailure() ?? null,
    advice: gpu?.kind === "hardware" ? null : advice,
    driverMessages: platform.gpuDiagnostics?.().messages ?? [],
    ...(benchmark && { benchmark }),
  };
}
