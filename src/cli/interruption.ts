// Ctrl-C keeps its default action, which ends the process at once whatever it is doing.

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Holds a signal back until `work` is done, so that it leaves no half-written file. */
export async function withoutInterruption(work: () => Promise<void>): Promise<void> {
  let held: NodeJS.Signals | undefined;
  const hold = (signal: NodeJS.Signals): void => {
    held = signal;
  };
  for (const signal of SIGNALS) process.on(signal, hold);
  try {
    await work();
  } finally {
    for (const signal of SIGNALS) process.off(signal, hold);
    if (held) process.kill(process.pid, held);
  }
}
