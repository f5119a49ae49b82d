// npm's `prepare`: builds dist/, also during `npm install -g` from a git address.
//
// That command prepares its temporary clone with a second npm, which up to npm 11 inherits --global
// (npm/cli#3692). The second npm installs no tools. It moves the half-filled destination aside, and
// links the clone, which is about to be deleted, in its place. This script is run by the second npm
// and then by the first, and undoes that.
import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  unlinkSync,
} from "node:fs";
import { basename, join } from "node:path";

const { env } = process;
const globalRoot = join(
  env.npm_config_global_prefix ?? "",
  process.platform === "win32" ? "" : "lib",
  "node_modules",
);
const destination = join(globalRoot, env.npm_package_name ?? "");
const isGlobalClone =
  env.npm_config_global === "true" && basename(process.cwd()).startsWith("git-clone");

function npm(...words) {
  const flags = [
    "--global=false",
    "--location=project",
    "--ignore-scripts",
    "--no-audit",
    "--no-fund",
  ];
  execFileSync(process.execPath, [env.npm_execpath, ...words, ...flags], { stdio: "inherit" });
}

function restoreDestination() {
  const aside = readdirSync(globalRoot).find((name) =>
    name.startsWith(`.${env.npm_package_name}-`),
  );
  unlinkSync(destination);
  if (aside) renameSync(join(globalRoot, aside), destination);
}

/** The first npm went on unpacking while the destination was away, so files may be missing there. */
function completeDependencies() {
  rmSync("node_modules", { recursive: true, force: true });
  // Like the first npm, without the lock file, so that both take the same versions.
  npm("install", "--omit=dev", "--no-package-lock", "--no-bin-links");
  cpSync("node_modules", join(destination, "node_modules"), { recursive: true });
}

if (isGlobalClone && existsSync(destination) && realpathSync(destination) === realpathSync(".")) {
  restoreDestination();
} else {
  if (!existsSync("node_modules/esbuild")) {
    if (isGlobalClone && !env._PACOTE_NO_PREPARE_) completeDependencies();
    npm("ci", "--include=dev");
  }
  await import("./build.js");
}
