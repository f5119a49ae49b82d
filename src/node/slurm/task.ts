// The program that a task of a job array runs: FOLDER INDEX. It goes on where an earlier try ended.
import { noneCompleted } from "../../execution/batching/completed-ranges.js";
import { onBackend } from "../../execution/run-study.js";
import { RunError } from "../../model/errors.js";
import { DeviceError } from "../../model/failures.js";
import { runSaving } from "../checkpoints/checkpoint.js";
import { FileError } from "../files/reading.js";
import { writeWhole } from "../files/writing.js";
import { platformWith } from "../platform.js";
import { encode, errorForm, readStored, storedError } from "../stored/encoding.js";
import { workForm } from "../stored/work.js";
import { printDriverMessages } from "../webgpu/driver-messages.js";
import { filesIn, orderForm } from "./order.js";

const [folder, index] = [process.argv[2], Number(process.argv[3])];
const files = filesIn(folder);

async function work(): Promise<void> {
  const order = await readStored(files.order, orderForm);
  if (typeof order !== "object") {
    throw new RunError(
      `"${files.order}" cannot be read. The folder must be shared with the nodes.`,
    );
  }
  const [tasks, file] = [order.shares[index], files.of("work", index)];
  const earlier = await readStored(file, workForm);
  const completedRanges =
    typeof earlier === "object" ? earlier.completedRanges : tasks.map(noneCompleted);
  const where = { ...order, platform: await platformWith(order.adapter, index) };
  await onBackend(where, (backend) => runSaving(backend, { tasks, completedRanges, file }, {}));
}

try {
  await work();
} catch (thrown) {
  process.exitCode = 1;
  const error = storedError(thrown);
  console.error(error?.message ?? thrown);
  if (thrown instanceof DeviceError) printDriverMessages();
  // A new attempt may succeed after a failure of the device or the disk. Other errors would recur.
  const isPassing = thrown instanceof DeviceError || thrown instanceof FileError;
  if (error && !isPassing) await writeWhole(files.of("error", index), encode(error, errorForm));
}
