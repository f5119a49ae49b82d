// While a promise of Dawn's is pending, it polls on every iteration of Node's event loop, and so takes
// a whole core from a software adapter. A short nap in each iteration makes the polling cheap. Each
// poll also leaves native garbage that only a full collection frees, so few polls keep memory low.

const SHORTEST_NAP_MILLISECONDS = 0.05;
const LONGEST_NAP_MILLISECONDS = 2;

/** Within those bounds, a wait is prolonged by at most this share. */
const NAP_SHARE = 0.25;

let waiting = 0;
let isNapping = false;
let lastActivity = 0;

function nap(sleeper: Int32Array): void {
  isNapping = waiting > 0;
  if (!isNapping) return;
  const length = Math.min(NAP_SHARE * (performance.now() - lastActivity), LONGEST_NAP_MILLISECONDS);
  Atomics.wait(sleeper, 0, 0, Math.max(length, SHORTEST_NAP_MILLISECONDS));
  setImmediate(nap, sleeper);
}

/** Browsers do not poll, and have no `setImmediate`. Deno has one, but naps would starve its own polling. */
function isPolled(): boolean {
  const canNap = typeof setImmediate === "function" && typeof SharedArrayBuffer === "function";
  return canNap && !("Deno" in globalThis);
}

/** Awaits a promise of the device's. */
export async function napping<Result>(promise: Promise<Result>): Promise<Result> {
  if (!isPolled()) return promise;
  waiting++;
  lastActivity = performance.now();
  if (!isNapping) setImmediate(nap, new Int32Array(new SharedArrayBuffer(4)));
  isNapping = true;
  try {
    return await promise;
  } finally {
    waiting--;
    lastActivity = performance.now();
  }
}
