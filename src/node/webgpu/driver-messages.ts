// Dawn and the Vulkan drivers write to descriptor 2 while adapters are listed, and no option stops
// them. Their lines look like failures, so they are kept for `doctor` and for real failures.
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isMainThread } from "node:worker_threads";

const STANDARD_ERROR = 2;

/** Another thread of the user's may write meanwhile. Lines unlike these are passed on. */
const DRIVER_LINE =
  /^\s*$|^\s+(at|-) |^\W*(warning|error|info)\b|^\S*(mesa|libegl|libgl|vulkan|radv|amdgpu|nvk|intel|drm|tu:)/i;

const messages = new Set<string>();

interface Koffi {
  load(library: null): { func(prototype: string): (...descriptors: number[]) => number };
}

/** Sends standard error to a file until the function that it gives is called, which gives the text. */
function redirect(): () => string {
  const self = (createRequire(import.meta.url)("koffi") as Koffi).load(null);
  // Node has neither dup nor dup2, and Deno closes only the descriptors that it has opened.
  const libc = {
    dup: self.func("int dup(int)"),
    dup2: self.func("int dup2(int, int)"),
    close: self.func("int close(int)"),
  };
  const folder = mkdtempSync(join(tmpdir(), "manyleap-"));
  const [writing, reading] = ["w", "r"].map((mode) => openSync(join(folder, "stderr"), mode));
  rmSync(folder, { recursive: true });
  const original = libc.dup(STANDARD_ERROR);
  if (original >= 0) libc.dup2(writing, STANDARD_ERROR);
  return () => {
    if (original >= 0) libc.dup2(original, STANDARD_ERROR);
    const text = readFileSync(reading, "utf8");
    if (original >= 0) libc.close(original);
    [writing, reading].forEach(closeSync);
    return text;
  };
}

function tryToRedirect(): (() => string) | undefined {
  // Two threads that redirect at once could each restore the other's file.
  if (!isMainThread || process.platform === "win32") return undefined;
  try {
    return redirect();
  } catch {
    // Without the optional package or a temporary folder, the lines stay on standard error.
    return undefined;
  }
}

/** `call` must do its writing before it returns, so that no other code of this thread runs meanwhile. */
export function capturingDriverMessages<Outcome>(call: () => Outcome): Outcome {
  const restore = tryToRedirect();
  try {
    return call();
  } finally {
    for (const line of restore?.().split(/(?<=\n)/) ?? []) {
      if (!DRIVER_LINE.test(line)) process.stderr.write(line);
      else if (line.trim()) messages.add(line.trim());
    }
  }
}

export function driverMessages(): string[] {
  return [...messages];
}

/** Follows the report of a failure of the device. */
export function printDriverMessages(): void {
  if (messages.size === 0) return;
  console.error(["On starting, Dawn and the driver said:", ...messages].join("\n  "));
}
