// The progress bar on a terminal.
import cliProgress from "cli-progress";
import type { Progress } from "../node/index.js";

/** A run that ends sooner than this shows no bar. */
const QUIET_MILLISECONDS = 300;

function timeLeft(share: number, milliseconds: number): string {
  if (share < 0.001 || milliseconds < QUIET_MILLISECONDS) return "";
  const seconds = Math.ceil((milliseconds * (1 - share)) / share / 1000);
  if (seconds < 120) return `, ${seconds} s left`;
  if (seconds < 7200) return `, ${Math.round(seconds / 60)} min left`;
  return `, ${(seconds / 3600).toFixed(1)} h left`;
}

/** It leaves the cursor and line wrapping alone, so Ctrl-C finds no terminal state to restore. */
export function progressBar(): { update(progress: Progress): void; stop(): void } {
  const bar = new cliProgress.SingleBar({
    format: "{stage} [{bar}] {percentage}%{left}",
    stream: process.stderr,
    barsize: 30,
    clearOnComplete: true,
    linewrap: true,
    gracefulExit: false,
  });
  const start = performance.now();
  let stageStart = start;
  return {
    update({ stage, share }) {
      const now = performance.now();
      if (share === 0) stageStart = now;
      if (now - start < QUIET_MILLISECONDS) return;
      const payload = { stage, left: timeLeft(share, now - stageStart) };
      if (bar.isActive) bar.update(share, payload);
      else bar.start(1, share, payload);
    },
    stop: () => bar.stop(),
  };
}
