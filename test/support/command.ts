// The command as a user runs it: bundled, in a process of its own, in a folder of its own.
import { spawn } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, beforeAll, expect } from "vitest";
import { bundlePackage } from "../../scripts/bundle.js";

const MOST_MILLISECONDS = 240_000;

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((wake) => setTimeout(wake, milliseconds));
}

/** Waits until `holds` gives something, and gives that. */
export async function eventually<Value>(holds: () => Value, seconds = 60): Promise<Value> {
  for (let tries = 0; tries < 20 * seconds; tries++) {
    const value = holds();
    if (value) return value;
    await sleep(50);
  }
  throw new Error(`Waited ${seconds} s in vain for ${holds}`);
}

/** A result without what may differ between two runs of one study. */
export function numbersOf({ run, ...rest }) {
  return { ...rest, run: { ...run, seconds: 0, device: "" } };
}

/** Words are split at spaces, unless they come as a list. The folder holds the examples. */
export function useCommand(folderName = "manyleap-") {
  // The bundle lies under node_modules so that its imports of packages resolve.
  const cache = resolve("node_modules/.cache/manyleap");
  mkdirSync(cache, { recursive: true });
  const dist = mkdtempSync(join(cache, "dist-"));
  const folder = mkdtempSync(join(tmpdir(), folderName));
  const children = [];
  beforeAll(async () => {
    await bundlePackage(dist);
    writeFileSync(join(dist, "package.json"), '{ "type": "module" }');
    cpSync("examples", folder, { recursive: true });
  });
  afterAll(() => {
    for (const child of children) child.kill("SIGKILL");
    for (const made of [dist, folder]) rmSync(made, { recursive: true, force: true });
  });

  function startNode(words: string[], env = {}) {
    const settings = { cwd: folder, env: { ...process.env, ...env }, timeout: MOST_MILLISECONDS };
    const child = spawn(process.execPath, words, settings);
    children.push(child);
    const output = { stdout: "", stderr: "" };
    child.stdout.on("data", (text) => (output.stdout += text));
    child.stderr.on("data", (text) => (output.stderr += text));
    const ended = new Promise<typeof output & { status: number; signal: string }>((done) =>
      child.on("close", (status, signal) => done({ ...output, status, signal })),
    );
    return { child, output, ended };
  }
  const wordsOf = (line) => (Array.isArray(line) ? line : line.split(" "));
  const start = (line, env = {}) => startNode([join(dist, "cli.js"), ...wordsOf(line)], env);
  const run = (line, env = {}) => start(line, env).ended;
  return {
    dist,
    start,
    startNode,
    run,
    async json(line, env = {}) {
      const { status, stdout, stderr } = await run([...wordsOf(line), "--json"], env);
      expect(status, stderr).toBe(0);
      return JSON.parse(stdout);
    },
    path: (name) => join(folder, name),
    read: (name) => readFileSync(join(folder, name), "utf8"),
    write: (name, text) => writeFileSync(join(folder, name), text),
  };
}
