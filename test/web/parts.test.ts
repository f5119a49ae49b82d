import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "fflate";
import { expect, test } from "vitest";
import { startApp } from "../../scripts/browser.js";
import { parseModel, simulate } from "../../src/node/index.js";
import { fragmentOf, settingsIn } from "../../src/web/link.js";
import { commandLine } from "../../src/web/options.js";
import { defaultFields } from "../../src/web/settings.js";
import { numbersOf, useCommand } from "../support/command.js";

const command = useCommand();

test.each(["cpu", "gpu", "wasm"] as const)(
  "on the %s, partial results are those of fewer paths",
  async (backend) => {
    const model = parseModel("decay: S -> ; S; S = 20");
    const options = { until: 1, points: 3, seed: 1, histogram: true, quantiles: [0.5], backend };
    const partials = [];
    const onPartial = (result) => partials.push(result);
    const watched = await simulate(model, { ...options, paths: 5000, onPartial });
    expect(partials.length).toBeGreaterThan(0);
    for (const result of [...partials, watched]) {
      const plain = await simulate(model, { ...options, paths: result.run.paths });
      expect(numbersOf(result)).toEqual(numbersOf(plain));
    }
    await expect(simulate(model, { until: 1, onPartial: 1 })).rejects.toThrow("must be a function");
  },
);

test("a link holds the settings, and one of another shape holds none", () => {
  const settings = {
    view: "estimate",
    text: "// Schlögl → 🧬\nS = 1",
    fileName: "a.ant",
    fields: { ...defaultFields, seed: "7" },
    methodFields: { steps: "9" },
    set: { k: 0.1 },
  } as const;
  expect(settingsIn(fragmentOf(settings))).toEqual(settings);
  for (const change of [{ text: 1 }, { set: { k: "1" } }, { fields: { seed: null } }]) {
    expect(settingsIn(fragmentOf({ ...settings, ...change }))).toBeUndefined();
  }
  const huge = JSON.stringify({ ...settings, text: " ".repeat(5e6) });
  const packed = Buffer.from(deflateSync(Buffer.from(huge))).toString("base64url");
  expect(settingsIn(`#v1=${packed}`)).toBeUndefined();
});

test("a shell reads the command line as the words that were meant", () => {
  const observe = ["S > 1 && '$(echo no)' * `x`"];
  const options = { observe, set: { "[S]": 2 }, band: [1, 2], histogram: true, until: undefined };
  const line = commandLine("simulate", "a.ant", options, { backend: "cpu", seed: 3 });
  const words = execFileSync("sh", ["-c", `printf '%s\\n' ${line}`], { encoding: "utf8" });
  expect(words.trim().split("\n")).toEqual([
    ..."manyleap simulate a.ant --observe".split(" "),
    ...observe,
    ..."--set [S]=2 --band 1,2 --histogram --backend cpu --seed 3".split(" "),
  ]);
});

test("app serves its own files on loopback, and refuses a port that is taken", async () => {
  mkdirSync(join(command.dist, "app"));
  writeFileSync(join(command.dist, "app/index.html"), "the page");
  const { address, stop } = await startApp(join(command.dist, "cli.js"));
  try {
    expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(await (await fetch(`${address}?any`)).text()).toBe("the page");
    expect((await fetch(`${address}..%2Fcli.js`)).status).toBe(404);
    expect((await fetch(address, { method: "POST" })).status).toBe(405);
    const { status, stderr } = await command.run(`app --port ${new URL(address).port}`);
    expect([status, stderr]).toEqual([2, expect.stringContaining("Choose another --port")]);
  } finally {
    stop();
  }
});
