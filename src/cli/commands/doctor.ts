// The command `doctor`, and its result as text.
import { columns, counted } from "../../results/layout.js";
import type { DoctorResult } from "../../results/types.js";
import { doctor } from "../../node/index.js";
import type { CommandEntry } from "./entry.js";

function paragraphs({
  version,
  threads,
  adapter,
  backend,
  advice,
  driverMessages = [],
}: DoctorResult): string[] {
  const rows = [
    ["manyleap", version],
    ["CPU", counted(threads, "thread")],
    ["WebGPU", adapter ? `${adapter.description} (${adapter.kind})` : "no adapter"],
    ["Large runs", `--backend auto takes the ${backend.toUpperCase()}`],
  ];
  const heading = `Dawn and the driver said${adapter ? ", though an adapter was found" : ""}:`;
  return [
    columns(rows, Infinity),
    ...(advice ? [advice] : []),
    ...(driverMessages.length > 0 ? [[heading, ...driverMessages].join("\n  ")] : []),
  ];
}

export const doctorCommand: CommandEntry<DoctorResult> = {
  name: "doctor",
  summary: "the devices found, and how to get a faster one",
  options: {},
  examples: ["--json"],
  run: () => doctor(),
  paragraphs,
};
