import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { runEnded } from "../../scripts/browser.js";
import { useCommand } from "../support/command.js";
import { downloaded, enter, expectMean, finished, linkTo, useApp, useVisits } from "./visit.js";

const command = useCommand();
const server = useApp(command.dist);

const DECAY = "decay: S -> ; k*S\nS = 100\nk = 0.1\n";
const SMALL = linkTo(DECAY, { paths: "1000" });

/** Of the example "Birth and death", at its horizon. */
const birthDeathMean = (k1) => k1 / 0.025 + (40 - k1 / 0.025) * Math.exp(-2.5);

describe.each([
  ["with WebGPU", true],
  ["without WebGPU", false],
])("%s", (_, hasWebGpu) => {
  const visit = useVisits(server, hasWebGpu);
  const device = hasWebGpu ? "WebGPU, " : "CPU, ";

  async function birthAndDeath() {
    const page = await visit(SMALL);
    await page.getByRole("button", { name: "Birth and death" }).click();
    await enter(page, "Paths", "2000");
    // Chromium's software adapter is slower than the CPU, so "auto" would leave it alone.
    if (hasWebGpu) await page.selectOption("[name=backend]", "gpu");
    await expectMean(page, 40);
    return page;
  }

  test("an example follows a slider to the closed form, without compiling again", async () => {
    const page = await birthAndDeath();
    expect(await page.textContent("#work")).toMatch(new RegExp(`2,000 paths.*${device}.*events/s`));
    if (!hasWebGpu) await page.getByText("offers no WebGPU, so runs use the CPU").waitFor();
    const [worker] = page.workers();
    const spy = `{
      self.compiled = 0;
      const { prototype } = GPUDevice, { createShaderModule } = prototype;
      prototype.createShaderModule = function (...call) {
        self.compiled++;
        return createShaderModule.apply(this, call);
      };
    }`;

    await page.getByRole("slider", { name: "k1" }).fill("0.3");
    await expectMean(page, birthDeathMean(2));
    // A shader lists the rarest reaction first. From here on births stay the commoner.
    if (hasWebGpu) await worker.evaluate(spy);
    await page.getByRole("slider", { name: "k1" }).press("End");
    await expectMean(page, birthDeathMean(10));
    expect(await page.textContent("#command")).toContain("--set k1=10");
    if (hasWebGpu) expect(await worker.evaluate("self.compiled")).toBe(0);
  });

  test.skipIf(hasWebGpu)(
    "a long run takes WebAssembly, on a page that is not isolated",
    async () => {
      const page = await visit(
        linkTo("-> S; 100\nS -> ; S\nS = 100", { paths: "100000", until: "20" }),
      );
      await expectMean(page, 100);
      expect(await page.textContent("#work")).toContain("WebAssembly");
      expect(await page.evaluate("crossOriginIsolated")).toBe(false);
    },
  );

  test("a shared link gives the same numbers", async () => {
    const page = await birthAndDeath();
    await enter(page, "Value of k1", "1.5");
    await finished(page);
    await page.getByRole("button", { name: "Copy link" }).click();
    await page.getByText("Copied").waitFor();
    const other = await visit(await page.evaluate("navigator.clipboard.readText()"));
    await expectMean(other, birthDeathMean(1.5));
    expect(await other.textContent("#readout")).toBe(await page.textContent("#readout"));
    expect(await other.textContent("#work")).toContain(device);
  });

  test("a syntax error is marked in place, until it is mended", async () => {
    const page = await visit(SMALL);
    const editor = page.getByRole("textbox", { name: "The model's text" });
    await editor.fill(DECAY.replace("100", "100 + * 2"));
    expect(await runEnded(page)).toBe("failed");
    expect(await page.textContent(".cm-line:nth-child(2) .cm-lintRange-error")).toBe("*");
    expect(await page.textContent("#model-fault")).toMatch(/^Line 2: /);
    await editor.fill(DECAY.replace("100", "300"));
    await expectMean(page, 300 / Math.E);
    expect(await page.locator(".cm-lintRange-error").count()).toBe(0);
  });

  test("an SBML file opens", async () => {
    const page = await visit(SMALL);
    if (hasWebGpu) await page.selectOption("[name=backend]", "gpu");
    await page.setInputFiles("#file", "test/web/decay.xml");
    await page.getByRole("slider", { name: "rate" }).waitFor();
    await expectMean(page, 200 / Math.E);
    expect(await page.textContent("#work")).toContain(device);
  });

  test("the estimators race to the closed form", async () => {
    const fields = {
      seconds: hasWebGpu ? "4" : "0.5",
      leaps: "16",
      backend: hasWebGpu ? "gpu" : "auto",
    };
    const page = await visit(linkTo(DECAY, fields, { view: "estimate" }));
    await page
      .locator("#command", { hasText: /monte-carlo[^]*multilevel [^]*array-rqmc/ })
      .waitFor({ timeout: 200_000 });
    if ((await page.textContent("#run")) === "Stop") await page.click("#run");
    const results = JSON.parse(await downloaded(page, "JSON"));
    expect(results.length).toBeGreaterThanOrEqual(4);
    for (const { estimates, bias, run } of results) {
      const exact = bias === "none" ? 100 / Math.E : 100 * (1 - 1 / 16) ** 16;
      expect(Math.abs(estimates[0].value - exact)).toBeLessThan(4 * estimates[0].standardError);
      expect(run.backend).toBe(hasWebGpu ? "gpu" : "cpu");
    }
    expect(await page.textContent("#picture")).toContain("array-rqmc (biased)");
  });
});

describe("on any device", () => {
  const visit = useVisits(server, false);

  test("the switch fills in, and splits in two", async () => {
    const page = await visit();
    await page.locator('[data-state="running"] #picture svg').waitFor();
    await finished(page);
    const { observables, run } = JSON.parse(await downloaded(page, "JSON"));
    const { values, counts } = observables[0].histogram.at(-1);
    const between = (least, most) =>
      counts.reduce(
        (sum, count, at) => sum + (values[at] > least && values[at] < most ? count : 0),
        0,
      );
    expect(run.paths).toBe(10_000);
    expect(Math.min(between(0, 200), between(450, 650))).toBeGreaterThan(3 * between(225, 425));
  });

  test("every example runs, and draws no warning", async () => {
    const page = await visit(SMALL);
    const cards = await page.locator("#gallery button").all();
    expect(cards.length).toBe(8);
    for (const card of cards) {
      await card.click();
      await enter(page, "Paths", "20");
      await finished(page);
      expect(await page.textContent("#warnings")).toBe("");
      expect(await page.textContent("#work")).toMatch(/^20 paths/);
    }
  });

  test("the command line repeats the run, and the downloads are the command's", async () => {
    const fields = { method: "tau", paths: "1000", seed: "", observe: "S; S>40" };
    const page = await visit(
      linkTo(DECAY, fields, { methodFields: { steps: "50" }, set: { k: 0.07 } }),
    );
    await finished(page);
    command.write("model.ant", await downloaded(page, "Save"));
    const words = (await page.textContent("#command")).replaceAll("'", "").split(" ").slice(1);
    const result = await command.json([...words, "--out", "run.csv"]);
    expect(JSON.parse(await downloaded(page, "JSON")).observables).toEqual(result.observables);
    expect(await downloaded(page, "CSV")).toBe(command.read("run.csv"));
    expect(await downloaded(page, "SVG")).toMatch(/^<svg xmlns=[^]*S at time 10/);
  });

  test("methods without paths run, and a refusal names its cause", async () => {
    const page = await visit(SMALL);
    for (const method of ["ode", "lna", "fsp"]) {
      await page.selectOption("[name=method]", method);
      await finished(page);
      expect(Number(await page.textContent("#readout dd"))).toBeCloseTo(100 / Math.E, 2);
    }
    await page.getByRole("button", { name: "Delayed feedback" }).click();
    await page.selectOption("[name=method]", { label: "lna (refuses this model)" });
    expect(await runEnded(page)).toBe("failed");
    expect(await page.textContent("#fault")).toMatch(/lna.*delay/s);
  });

  test("a change ends a run that would last for days", async () => {
    const page = await visit(linkTo(DECAY, { paths: "1e12" }));
    await page.locator("#picture svg").waitFor();
    await enter(page, "Paths", "1000");
    await expectMean(page, 100 / Math.E);
    expect(await page.textContent("#work")).toMatch(/^1,000 paths/);
  });

  test("a dropped file opens, and one that is no text changes nothing", async () => {
    const page = await visit(SMALL);
    const drop = async (text, name) => {
      const dataTransfer = await page.evaluateHandle(
        ([content, fileName]) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([content], fileName));
          return transfer;
        },
        [text, name],
      );
      await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
    };
    await drop(readFileSync("test/web/decay.xml", "utf8"), "my $(model).xml");
    await page.getByRole("slider", { name: "rate" }).waitFor();
    await drop("a\0\0\0\u0001b\0", "picture.png");
    await page.getByText("picture.png").waitFor();
    await expectMean(page, 200 / Math.E);
    expect(await page.textContent("#command")).toContain("simulate my-model-.xml ");
  });

  test("text from a link stays text, and a damaged link is said to be", async () => {
    const markup = '<img id="planted" src="planted">';
    const more = { fileName: markup, set: { [markup]: 1 }, methodFields: { steps: markup } };
    for (const link of [
      linkTo(`${DECAY}x = ${markup}`, {}, more),
      linkTo(DECAY, { observe: markup, backend: markup }, more),
      linkTo(DECAY, { method: "tau" }, more),
    ]) {
      const page = await visit(link);
      expect(await runEnded(page)).toBe("failed");
      expect(await page.textContent("#fault")).toContain("<img id=");
      expect(await page.locator("#planted").count()).toBe(0);
    }
    await (await visit(SMALL.slice(0, -30))).getByText("The link is damaged").waitFor();
  });

  test("it fits a phone, and the keyboard reaches every control", async () => {
    const page = await visit(SMALL);
    await page.setViewportSize({ width: 360, height: 700 });
    await finished(page);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
    const reached = [];
    for (let press = 0; press < 40; press++) {
      await page.keyboard.press("Tab");
      reached.push(
        await page.evaluate("((at) => at.id || at.name || at.ariaLabel)(document.activeElement)"),
      );
    }
    const wanted = ["view", "run", "method", "time", "svg", "k", "open", "The model's text"];
    expect(reached).toEqual(expect.arrayContaining(wanted));
    expect(reached.at(-1)).not.toBe("The model's text");
  });
});
