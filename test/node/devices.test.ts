// What a user sees of Dawn: its failure to load, its lines on standard error, and its adapters' names.
import { spawnSync } from "node:child_process";
import { closeSync, openSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { loadAdvice } from "../../src/node/webgpu/dawn.js";
import { numbersOf, useCommand } from "../support/command.js";

const command = useCommand();
const onGpu = "simulate birth-death.ant --until 1 --paths 64 --seed 1 --backend gpu";
const noDriver = { VK_DRIVER_FILES: "/none", VK_ICD_FILENAMES: "/none" };

/** Makes the loading of one native addon fail, as the system's loader would. */
function failing(addon: string, message: string) {
  const file = `no-${addon}.cjs`;
  command.write(
    file,
    `const { dlopen } = process;
    process.dlopen = (module, path, ...rest) => {
      if (path.endsWith("${addon}.node")) throw new Error(${JSON.stringify(message)});
      return dlopen(module, path, ...rest);
    };`,
  );
  return { NODE_OPTIONS: `--require ${command.path(file)}` };
}

describe.runIf(process.platform === "linux")("standard error", () => {
  test.each([onGpu, "doctor", "check birth-death.ant"])(
    "is empty, as a socket: %s",
    async (line) => {
      expect(await command.run(line)).toMatchObject({ status: 0, stderr: "" });
    },
  );

  test("is empty without a driver, and doctor has Dawn's text", async () => {
    const { stdout, stderr } = await command.run("doctor", noDriver);
    expect(stderr).toBe("");
    expect(stdout).toMatch(/no adapter[^]*Dawn and the driver said:\n.*(vulkan|vk)/i);
  });

  test("has Dawn's text after a failure", async () => {
    const { status, stderr } = await command.run(onGpu, noDriver);
    expect(status).toBe(2);
    expect(stderr).toMatch(/^error: No WebGPU adapter.*Dawn and the driver said: \S/);
  });

  test("as a file, keeps a program's own writes, from any thread", () => {
    command.write(
      "program.mjs",
      `import { once } from "node:events";
      import { Worker } from "node:worker_threads";
      import { doctor } from "${pathToFileURL(join(command.dist, "node.js"))}";
      const shared = new Int32Array(new SharedArrayBuffer(8));
      const worker = new Worker(\`
        const { workerData: shared, parentPort } = require("node:worker_threads");
        parentPort.postMessage("");
        while (Atomics.wait(shared, 0, 0, 2) === "timed-out" && shared[1]++ < 1e5)
          require("node:fs").writeSync(2, "tick\\\\n");\`, { eval: true, workerData: shared });
      await once(worker, "message");
      console.error("before");
      await doctor();
      Atomics.store(shared, 0, 1);
      await once(worker, "exit");
      console.error("after");
      console.log(shared[1]);`,
    );
    const file = openSync(command.path("stderr.txt"), "w");
    const { stdout } = spawnSync(process.execPath, [command.path("program.mjs")], {
      stdio: ["ignore", "pipe", file],
    });
    closeSync(file);
    const lines = command.read("stderr.txt").trim().split("\n");
    expect(lines.filter((line) => line !== "tick")).toEqual(["before", "after"]);
    expect(lines).toHaveLength(Number(stdout) + 2);
  });

  test("is left alone where the optional package does not load", async () => {
    expect((await command.run(onGpu, failing("koffi", "no such build"))).status).toBe(0);
  });

  test("a load error reaches the user, in place of advice on drivers", async () => {
    const env = failing("dawn", "libc.so.6: version `GLIBC_2.34' not found");
    const advice = /GLIBC_2.34' not found\. It needs glibc 2.34/;
    expect((await command.json("doctor", env)).advice).toMatch(advice);
    const { stderr } = await command.run(onGpu, env);
    expect(stderr).toMatch(advice);
    expect(stderr).not.toMatch(/Vulkan/);
  });
});

test.each([
  ["linux", "libstdc++.so.6: version `GLIBCXX_3.4.30' not found", /newer libstdc\+\+/],
  ["darwin", "dlopen(dawn.node): Symbol not found", /Symbol not found.*macOS 15/],
  ["freebsd", "Cannot find module 'dist/freebsd-x64/dawn.node'\nRequire stack:", /builds only for/],
])("on %s, the advice fits %s", (system, message, advice) => {
  expect(loadAdvice(new Error(message), system)).toMatch(advice);
});

describe("--adapter", () => {
  let adapter: { description: string; kind: string };
  beforeAll(async () => void ({ adapter } = await command.json("doctor")));

  test.each([
    ["the name that doctor prints", () => `${adapter.description} (${adapter.kind})`],
    ["a part of it in capitals", () => adapter.description.slice(3, 20).toUpperCase()],
  ])("takes %s", async (_, name) => {
    const { run } = await command.json([...onGpu.split(" "), "--adapter", name()]);
    expect(run.device).toContain(adapter.description);
  });

  test("own gives shards that merge into the whole run's result", async () => {
    for (const index of [0, 1])
      await command.run(`${onGpu} --adapter own --shard ${index}/2 --out own-${index}.json`);
    const merged = await command.json("merge own-0.json own-1.json");
    expect(numbersOf(merged)).toEqual(numbersOf(await command.json(onGpu)));
  });
});
