// Runs the manual's `sh` and `ts` blocks, page by page. What needs a night or a cluster is in `text`.
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { transformSync } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { useCommand } from "../support/command.js";

const pages = ["README.md", ...readdirSync("docs").map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith(".md"),
);
const command = useCommand();

function blocksOf(page: string, language: string): string[] {
  const blocks = readFileSync(page, "utf8").matchAll(
    new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, "gm"),
  );
  return [...blocks].map(([, body]) => body);
}

beforeAll(() => {
  cpSync("examples", command.path("examples"), { recursive: true });
  mkdirSync(command.path("bin"));
  const program = `exec "${process.execPath}" "${join(command.dist, "cli.js")}" "$@"`;
  command.write("bin/manyleap", `#!/bin/sh\n${program}\n`);
  chmodSync(command.path("bin/manyleap"), 0o755);
});

describe.each(pages)("%s", (page) => {
  const lines = blocksOf(page, "sh")
    .flatMap((block) => block.replaceAll("\\\n", "").split("\n"))
    .map((line) => line.replace(/^npx /, ""))
    .filter((line) => line.startsWith("manyleap ") && !line.startsWith("manyleap app"));

  test.each(lines)("%s", (line) => {
    const env = { ...process.env, PATH: command.path("bin") + delimiter + process.env.PATH };
    const settings = { cwd: command.path("."), env, encoding: "utf8", timeout: 240_000 } as const;
    const { status, stderr } = spawnSync("sh", ["-c", line], { ...settings, maxBuffer: 2 ** 28 });
    expect(status, stderr).toBe(0);
  });

  test.each(blocksOf(page, "ts"))("the code of block %#", async (code) => {
    const library = JSON.stringify(pathToFileURL(join(command.dist, "node.js")));
    command.write(
      "block.mjs",
      transformSync(code.replace('"manyleap"', library), { loader: "ts" }).code,
    );
    const { status, stderr } = await command.startNode(["block.mjs"]).ended;
    expect(status, stderr).toBe(0);
  });

  test("its links lead somewhere", () => {
    const links = [...readFileSync(page, "utf8").matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)];
    const broken = links.filter(([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      if (!existsSync(target) || !anchor) return !existsSync(target);
      const heads = readFileSync(target, "utf8").match(/(?<=^#+ ).*/gm) ?? [];
      return !heads.some(
        (head) =>
          head
            .toLowerCase()
            .replace(/[^\w -]/g, "")
            .replaceAll(" ", "-") === anchor,
      );
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

test("the table of methods is the catalogue's", () => {
  const words = ["scripts/run.js", "scripts/methods-table.ts", "--check"];
  const { status, stderr } = spawnSync(process.execPath, words, { encoding: "utf8" });
  expect(status, stderr).toBe(0);
});
