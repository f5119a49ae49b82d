// Stands in for sbatch, squeue, scancel and scontrol, as their manual pages describe them.
// Usage: mock-slurm.js FOLDER PROGRAM ARGUMENT... The calls and the queue are files in FOLDER.
import { spawnSync } from "node:child_process";
import { appendFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const [folder, program, ...words] = process.argv.slice(2);
const { env } = process;
appendFileSync(join(folder, "calls"), `${[program, ...words].join(" ")}\n`);

function option(long, short = long) {
  const pattern = new RegExp(`^(--${long}=|--${long}$|-${short})`);
  const at = words.findLastIndex((word) => pattern.test(word));
  return at < 0 ? undefined : words[at].replace(pattern, "") || words[at + 1];
}

function fail(message) {
  console.error(message);
  process.exit(1);
}

const inherited = (program === "sbatch" && env.SBATCH_CLUSTERS) || env.SLURM_CLUSTERS;
const clusters = (option("clusters", "M") ?? inherited ?? "home").split(",");
const limit = Number(env.MOCK_ARRAY_SIZE ?? 1001);
const queued = (cluster) => readdirSync(folder).filter((name) => name.startsWith(`${cluster}.`));

/** A task stays in the queue for good, unless MOCK_RUNS has it run at once. */
function sbatch() {
  if ("SBATCH_WAIT" in env) fail("sbatch would not return");
  const indices = option("array")
    .split("%")[0]
    .split(",")
    .flatMap((range) => {
      const [first, last = first] = range.split("-").map(Number);
      return Array.from({ length: last - first + 1 }, (_, at) => first + at);
    });
  if (indices.at(-1) >= limit) fail("Invalid job array specification");
  for (const index of indices) {
    const settings = { env: { ...env, SLURM_ARRAY_TASK_ID: index } };
    if (env.MOCK_RUNS) spawnSync("sh", words.slice(-4), settings);
    else writeFileSync(join(folder, `${clusters.at(-1)}.${index}`), "");
  }
}

function squeue() {
  if (env.SQUEUE_PARTITION || env.SQUEUE_STATES) return;
  for (const cluster of clusters) {
    if (cluster !== "home") console.log(`CLUSTER: ${cluster}`);
    for (const name of queued(cluster)) console.log(name.split(".")[1]);
  }
}

function scancel() {
  if (!env.SCANCEL_STATE) for (const name of queued(clusters[0])) rmSync(join(folder, name));
}

function scontrol() {
  if (env.MOCK_HIDES_CONFIG) fail("Access denied");
  console.log(`MaxArraySize            = ${limit}`);
}

({ sbatch, squeue, scancel, scontrol })[program]();
