// Chromium and the app's server, for the browser tests and the manual's pictures.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

function chromiumPath() {
  const { CHROMIUM, PATH = "" } = process.env;
  const places = PATH.split(delimiter).flatMap((folder) =>
    ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)),
  );
  const found = CHROMIUM ?? places.find((path) => existsSync(path));
  if (!found) throw new Error("Chromium was not found. Install it, or set CHROMIUM to its path.");
  return found;
}

/** Without a graphics card, Chromium offers WebGPU only when told to, and then on SwiftShader. */
export function launchChromium({ hasWebGpu }) {
  const args = hasWebGpu ? ["--enable-unsafe-webgpu"] : ["--disable-gpu"];
  return chromium.launch({ executablePath: chromiumPath(), args });
}

/** Starts `manyleap app` from the command's bundle. */
export async function startApp(cli) {
  const child = spawn(process.execPath, [cli, "app"], { stdio: ["ignore", "pipe", "ignore"] });
  const [line] = await once(child.stdout, "data", { signal: AbortSignal.timeout(60_000) });
  return { address: String(line).trim(), stop: () => child.kill() };
}

/** Waits for the app's run to end, and gives how it did. */
export async function runEnded(page, seconds = 120) {
  const ended = page.locator('#results[data-state]:not([data-state="running"])');
  return ended.getAttribute("data-state", { timeout: 1000 * seconds });
}
