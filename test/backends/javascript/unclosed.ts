// A program that uses workers and never closes its backend.
import { createCpuBackend } from "../../../src/backends/javascript/backend.js";
import type { SpawnWorker } from "../../../src/backends/threads/protocol.js";
import { parseModel } from "../../../src/formats/parse-model.js";
import type { Job } from "../../../src/backends/contract.js";
import { prepare } from "../../../src/model/preparation/prepare.js";
import { spawnThread } from "../../../src/node/threads/spawn.js";

const replies = new Set<string>();
const spawn: SpawnWorker = ({ onReply, onCrash }) =>
  spawnThread({
    onCrash,
    onReply(reply) {
      replies.add(reply.type);
      onReply(reply);
    },
  });

const { network, parameterSet } = prepare(parseModel("-> X; 1e5; X = 0"), { amounts: "whole" });
const settings = { times: [1], seed: 1, stream: 0, maxSteps: 1e6 };
const job: Job = {
  ...settings,
  network,
  parameterSets: parameterSet,
  kernel: { name: "direct" },
  record: "moments",
};
const backend = createCpuBackend({ threads: 2, spawn });
for (let batch = 0; batch < 2000 && !replies.has("done"); batch++) {
  await backend.run({ job, first: 0, count: 10 }, {});
}
if (replies.has("done")) console.log("a worker has replied");
