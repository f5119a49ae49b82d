// COMBINE archives of the BioSimulators test suite, each run with no options.
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Zip } from "../../src/formats/combine/zip.js";
import { decodeText } from "../../src/formats/decode-text.js";
import { loadModel, simulate } from "../../src/node/index.js";
import { filesIn } from "../public-files.js";
import type { Suite, Verdict } from "../suite.js";

/** Of `expected-results.json`, which lists some output times by their index. */
interface Expected {
  expectedReports: { points: [number]; values: { id: string; value: Record<string, number> }[] }[];
}

async function judge(file: string): Promise<Verdict> {
  const listing = new Zip(readFileSync(file), file).read("expected-results.json", Infinity);
  const [{ points, values }] = (JSON.parse(decodeText(listing)) as Expected).expectedReports;
  const { times, observables } = await simulate(await loadModel(file), {});
  const wanted = values.flatMap(({ id, value }) => (/time/.test(id) ? Object.entries(value) : []));
  return {
    misses: [
      ...(times.length === points[0] ? [] : [`${times.length} times, not ${points[0]}`]),
      ...wanted.flatMap(([at, time]) =>
        times[Number(at)] === time ? [] : `time ${at} is not ${time}`,
      ),
      ...observables.flatMap(({ name, mean }) =>
        mean.includes(null) ? `${name} is undefined` : [],
      ),
    ],
  };
}

export const combine: Suite = {
  name: "combine",
  cases: (publicFolder) =>
    filesIn(join(publicFolder, "combine"), ".omex").map((file) => ({
      name: basename(file),
      run: () => judge(file),
    })),
};
