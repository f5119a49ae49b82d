// npm run conformance -- PUBLIC_DIR [--only SUITE] [--case TEXT] [--markdown FILE]
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { Command, Option } from "commander";
import { listed } from "../src/model/wording.js";
import { comparisonLine, pageWith } from "./report.js";
import type { Case, Comparison, Verdict } from "./suite.js";
import { suites } from "./suites/index.js";

interface Flags {
  only?: string[];
  case?: string;
  markdown?: string;
}

interface Tally {
  passed: number;
  comparisons: Comparison[];
}

async function runCases(cases: Case[]): Promise<Tally> {
  const tally: Tally = { passed: 0, comparisons: [] };
  for (const { name, run } of cases) {
    const verdict = await run().catch((error): Verdict => ({ misses: [String(error)] }));
    const { misses = [], comparisons = [], note } = verdict;
    if (note) console.log(`  note ${name}: ${note}`);
    for (const comparison of comparisons) {
      console.log(`  ${comparison.passed ? "ok  " : "MISS"} ${comparisonLine(comparison)}`);
    }
    if (misses.length > 0) console.log(`  MISS ${name}: ${listed(misses)}`);
    if (misses.length === 0 && comparisons.every(({ passed }) => passed)) tally.passed++;
    tally.comparisons.push(...comparisons);
  }
  return tally;
}

async function main(publicFolder: string, flags: Flags, command: Command): Promise<void> {
  if (!existsSync(publicFolder)) command.error(`There is no folder "${publicFolder}".`);
  let [passed, total] = [0, 0];
  for (const suite of suites.filter(({ name }) => flags.only?.includes(name) ?? true)) {
    const all = suite.cases(publicFolder);
    if (all.length === 0) command.error(`"${publicFolder}" holds no case of ${suite.name}.`);
    const cases = all.filter(({ name }) => name.includes(flags.case ?? ""));
    const startedAt = performance.now();
    const tally = await runCases(cases);
    const seconds = ((performance.now() - startedAt) / 1000).toFixed(1);
    console.log(`${suite.name}: ${tally.passed} of ${cases.length} pass (${seconds} s)`);
    passed += tally.passed;
    total += cases.length;
    if (!flags.markdown) continue;
    const page = existsSync(flags.markdown) ? readFileSync(flags.markdown, "utf8") : "";
    const report = { name: suite.name, total: cases.length, ...tally };
    writeFileSync(flags.markdown, pageWith(page, report, names));
  }
  console.log(`In all, ${passed} of ${total} pass.`);
  process.exitCode = total > 0 && passed === total ? 0 : 1;
}

const names = suites.map(({ name }) => name);

await new Command("npm run conformance --")
  .argument("<folder>", "the public models and test suites")
  .addOption(new Option("--only <suite...>", "run these suites only").choices(names))
  .option("--case <text>", "run only the cases whose name holds this text")
  .option("--markdown <file>", "rewrite the counts and figures of the suites that ran")
  .action(main)
  .parseAsync();
