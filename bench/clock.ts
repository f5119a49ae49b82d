// CPU seconds, summed over threads, do not depend on the number of cores. But they leave out a
// graphics card's own time, so there the benchmark goes by the wall.
import type { GpuBackend } from "../src/backends/webgpu/backend.js";
import { noTraffic, type Traffic } from "../src/backends/webgpu/device/traffic.js";
import { nodePlatform } from "../src/node/platform.js";
import { sharedGpu } from "../src/backends/webgpu/shared-gpu.js";

export type Clock = "cpu" | "wall";

/** It is kept in the environment, so that fresh processes go by it too. */
export function setClock(clock: Clock): void {
  process.env.MANYLEAP_BENCH_CLOCK = clock;
}

export function currentClock(): Clock {
  return process.env.MANYLEAP_BENCH_CLOCK === "wall" ? "wall" : "cpu";
}

/** Since the process began. */
export function secondsSoFar(): number {
  if (currentClock() === "wall") return performance.now() / 1e3;
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** What has crossed between host and device since the last call. */
export async function takeTraffic(platform = nodePlatform): Promise<Traffic | undefined> {
  const gpu = await sharedGpu(platform);
  return gpu?.use(async (backend) => {
    const { traffic } = backend as GpuBackend;
    const taken = { ...traffic };
    Object.assign(traffic, noTraffic());
    return taken.roundTrips > 0 ? taken : undefined;
  });
}

export interface Timed<Result> {
  result: Result;
  seconds: number;
  /** If the work ran on WebGPU. */
  traffic?: Traffic;
}

export async function timed<Result>(work: () => Promise<Result>): Promise<Timed<Result>> {
  await takeTraffic();
  const start = secondsSoFar();
  const result = await work();
  return { result, seconds: secondsSoFar() - start, traffic: await takeTraffic() };
}
