// Makes the README's pictures from the built package: npm run pictures
import { execFileSync } from "node:child_process";
import { launchChromium, runEnded, startApp } from "./browser.js";

const [cli = "dist/cli.js"] = process.argv.slice(2);
const FOLDER = "docs/pictures";

const PLOT =
  "simulate examples/gene.ant --until 1 --observe M --observe P --observe D " +
  `--quantiles 0.05,0.95 --seed 1 --plot ${FOLDER}/gene.svg`;
execFileSync(process.execPath, [cli, ...PLOT.split(" ")]);

const app = await startApp(cli);
const browser = await launchChromium({ hasWebGpu: false });
try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 860 } });
  await page.goto(app.address);
  if ((await runEnded(page)) !== "done") throw new Error(await page.textContent("#fault"));
  await page.screenshot({ path: `${FOLDER}/app.png` });
} finally {
  await browser.close();
  app.stop();
}
