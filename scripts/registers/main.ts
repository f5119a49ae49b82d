// Lists the registers and spills of the WebGPU kernels, as Mesa's RADV compiles them for an AMD card.
// No card is needed. It fails if `direct` or one of its pairs spills a vector register.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { programOf } from "../../src/backends/webgpu/printer/program.js";
import { withExplicitZeros } from "../../src/backends/webgpu/printer/text/shader-text.js";
import { RefusalError } from "../../src/model/errors.js";
import { listedKernels, SIZES } from "./kernels.js";
import { radvCompiler } from "./radv.js";

const { only, sizes, family } = new Command("npm run registers --")
  .option("--only <pattern>", "the kernels whose names match this regular expression", "")
  .option("--sizes <list>", "the reactions of the generated networks", SIZES.join())
  .option("--family <chip>", "Mesa's name for the card's chip", "navi21")
  .option("--sources <folder>", "another checkout, whose kernels are compiled")
  .parse()
  .opts<Record<string, string>>();

/** By RADV's names. */
const COLUMNS = {
  VGPRs: "vector registers",
  "Spilled VGPRs": "spilled",
  "Spilled SGPRs": "spilled scalar",
  "Scratch size": "scratch bytes",
  "Subgroups per SIMD": "waves",
  "Code size": "code bytes",
};

function print(name: string, cells: unknown[]): void {
  const widths = Object.values(COLUMNS).map(({ length }) => length + 2);
  console.log(name.padEnd(38) + cells.map((cell, at) => `${cell}`.padStart(widths[at])).join(""));
}

const folder = mkdtempSync(join(tmpdir(), "manyleap-registers-"));
try {
  const compile = radvCompiler(family, folder);
  const kernels = listedKernels(sizes.split(",").map(Number));
  const spilling: string[] = [];
  print(`RADV, ${family}`, Object.values(COLUMNS));
  for (const { name, mustFit, job } of kernels.filter(({ name }) => name.match(only))) {
    try {
      const statistics = compile(withExplicitZeros(programOf(job()).shader.code));
      print(
        name,
        Object.keys(COLUMNS).map((column) => statistics[column]),
      );
      if (mustFit && statistics["Spilled VGPRs"] !== 0) spilling.push(name);
    } catch (error) {
      if (!(error instanceof RefusalError)) throw error;
      print(name, [`  refused: ${error.message}`]);
    }
  }
  if (spilling.length > 0) {
    console.error(`These spill vector registers: ${spilling.join("; ")}.`);
    process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
