// Ctrl-C keeps its default action, which ends the process at once whatever it is doing, unless
// there is something to put in order first.

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * Tells `work` of a signal, and lets the signal through once `work` has ended, or if it comes a
 * second time.
 */
export async function withOrderlyExit<Outcome>(
  work: (signal: AbortSignal) => Promise<Outcome>,
  { leaveOnHangUp = false } = {},
): Promise<Outcome> {
  const controller = new AbortController();
  const signals = SIGNALS.filter((name) => name !== "SIGHUP" || !leaveOnHangUp);
  const hold = (name: NodeJS.Signals): void => controller.abort(name);
  for (const name of signals) process.once(name, hold);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of signals) process.off(name, hold);
    if (controller.signal.aborted) process.kill(process.pid, controller.signal.reason);
  }
}
