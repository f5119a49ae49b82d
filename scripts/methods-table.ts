// npm run docs: writes the catalogue's table of what each method honours into docs/methods.md.
import { readFileSync, writeFileSync } from "node:fs";
import { format } from "prettier";
import type { MethodDefinition } from "../src/methods/definition.js";
import { catalogue } from "../src/methods/index.js";
import { flagOf } from "../src/options/table.js";
import type { Feature } from "../src/model/analysis/features.js";

const PAGE = "docs/methods.md";
const TABLE = /(<!-- catalogue -->\n)[^]*(<!-- end of catalogue -->)/;

const BACKENDS = ["cpu", "wasm", "gpu"] as const;

const heads: Record<Feature, string> = {
  "timed-events": "Timed events",
  "state-events": "State events",
  "scheduled-events": "Delayed or prioritised events",
  "time-dependent-rates": "Rates in time",
  delays: "Delayed reactions",
  "rate-rules": "Rate rules",
  "drawn-events": "Draws in events",
  "drawn-delays": "Drawn delays",
  bursts: "Bursts",
};

function rowOf({ name, support, options }: MethodDefinition): string[] {
  const where = (feature?: Feature): string => {
    const able = BACKENDS.filter(
      (backend) => support[backend] && (!feature || support[backend].includes(feature)),
    );
    return able.length === BACKENDS.length ? "all" : able.join(", ");
  };
  return [
    `\`${name}\``,
    where(),
    ...(Object.keys(heads) as Feature[]).map(where),
    Object.keys(options)
      .map((option) => `\`${flagOf(option)}\``)
      .join(" "),
  ];
}

const head = ["Method", "Runs on", ...Object.values(heads), "Options"];
const rows = [head, head.map(() => "-"), ...catalogue.map(rowOf)];
const table = rows.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
const page = readFileSync(PAGE, "utf8");
const fresh = await format(page.replace(TABLE, `$1\n${table}\n\n$2`), { filepath: PAGE });
if (!process.argv.includes("--check")) writeFileSync(PAGE, fresh);
else if (fresh !== page) throw new Error(`${PAGE} is behind the catalogue. Run npm run docs.`);
