// A visitor of the app. A test fails if a page logs an error or asks for anything from outside.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, beforeEach, expect } from "vitest";
import { launchChromium, runEnded, startApp } from "../../scripts/browser.js";
import { bundleApp } from "../../scripts/bundle-app.js";
import { fragmentOf } from "../../src/web/link.js";
import { defaultFields } from "../../src/web/settings.js";

export function useApp(dist: string) {
  const server = { address: "", stop() {} };
  beforeAll(async () => {
    await bundleApp(join(dist, "app"));
    Object.assign(server, await startApp(join(dist, "cli.js")));
  });
  afterAll(() => server.stop());
  return server;
}

export function linkTo(text: string, fields = {}, more = {}): string {
  const usual = { view: "ensemble", fileName: "model.ant", methodFields: {}, set: {} } as const;
  return fragmentOf({ ...usual, text, fields: { ...defaultFields, ...fields }, ...more });
}

/** Gives a way to open the app, at a fragment or a whole address. */
export function useVisits(server: { address: string }, hasWebGpu: boolean) {
  let browser, context, complaints;
  beforeAll(async () => (browser = await launchChromium({ hasWebGpu })));
  afterAll(() => browser.close());
  beforeEach(async () => {
    complaints = [];
    context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"] });
    context.setDefaultTimeout(60_000);
    context.on("weberror", (error) => complaints.push(error.error().message));
    context.on("console", (line) => line.type() === "error" && complaints.push(line.text()));
    await context.route(
      (url) => !url.href.startsWith(server.address),
      (route) => {
        complaints.push(route.request().url());
        return route.abort();
      },
    );
  });
  afterEach(async () => {
    await context.close();
    expect(complaints).toEqual([]);
  });
  return async (link = "") => {
    const page = await context.newPage();
    await page.goto(new URL(link, server.address).href);
    return page;
  };
}

export async function finished(page): Promise<void> {
  expect(await runEnded(page), await page.textContent("#fault")).toBe("done");
}

export async function enter(page, label: string, value: string): Promise<void> {
  await page.getByLabel(label, { exact: true }).fill(value);
  await page.keyboard.press("Tab");
}

/** The mean that the page shows must lie within four of the standard errors that it shows. */
export async function expectMean(page, exact: number): Promise<void> {
  await finished(page);
  const [mean, error] = (await page.textContent("#readout dd")).split("±").map(Number);
  expect(error).toBeLessThan(0.01 * exact);
  expect(Math.abs(mean - exact)).toBeLessThan(4 * error);
}

export async function downloaded(page, button: string): Promise<string> {
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: button, exact: true }).click(),
  ]);
  return readFileSync(await file.path(), "utf8");
}
