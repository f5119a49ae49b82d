// The worker thread's end of the protocol.
import type { Job } from "../contract.js";
import type { Network } from "../../model/network.js";
import { type DriverOf, LocalThread } from "./local-thread.js";
import {
  packError,
  Recent,
  type WorkerReply,
  type WorkerRequest,
  type RunRequest,
} from "./protocol.js";

/** A worker's whole work. Give it a way to reply, and pass every request to what it returns. */
export function serve(
  driverOf: DriverOf,
  reply: (message: WorkerReply) => void,
): (request: WorkerRequest) => void {
  const thread = new LocalThread(driverOf);
  const jobs = new Recent<number, Job>();
  const networks = new Recent<number, Network>();
  let running = new AbortController();

  const run = async ({ first, count, jobId, job: sent }: RunRequest): Promise<void> => {
    running = new AbortController();
    try {
      const job = jobs.get(jobId, () => {
        const { rest, networkId, network } = sent as NonNullable<typeof sent>;
        return { ...rest, network: networks.get(networkId, () => network as Network) };
      });
      reply({ type: "done", summary: await thread.run({ job, first, count }, running.signal) });
    } catch (error) {
      reply({ type: "failed", error: packError(error) });
    }
  };

  reply({ type: "ready" });
  return (request) => (request.type === "run" ? void run(request) : running.abort());
}
