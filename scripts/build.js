// Builds dist/: the bundles, then the type declarations.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { bundleApp } from "./bundle-app.js";
import { bundlePackage } from "./bundle.js";

rmSync("dist", { recursive: true, force: true });
await Promise.all([bundlePackage("dist"), bundleApp("dist/app")]);

const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
execFileSync(process.execPath, [compiler, "-p", "scripts/tsconfig.types.json"], {
  stdio: "inherit",
});
