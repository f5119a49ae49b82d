// The example models that the page offers.
import birthDeath from "../../../examples/birth-death.ant";
import epidemic from "../../../examples/epidemic.ant";
import gene from "../../../examples/gene.ant";
import hes1 from "../../../examples/hes1.ant";
import enzyme from "../../../examples/michaelis-menten.ant";
import oscillator from "../../../examples/oscillator.ant";
import bistable from "../../../examples/switch.ant";
import toggle from "../../../examples/toggle.ant";
import { type AppSettings, defaultFields } from "../settings.js";

export interface Example {
  title: string;
  shows: string;
  fileName: string;
  text: string;
  fields: Partial<typeof defaultFields>;
}

export const gallery: Example[] = [
  {
    title: "Bistable switch",
    shows: "Paths from one state split in two",
    fileName: "switch.ant",
    text: bistable,
    fields: { until: "4", leaps: "100" },
  },
  {
    title: "Toggle",
    shows: "Two genes repress each other; one wins",
    fileName: "toggle.ant",
    text: toggle,
    fields: { until: "10" },
  },
  {
    title: "Gene expression",
    shows: "Multilevel pays off in the Estimate view",
    fileName: "gene.ant",
    text: gene,
    fields: { until: "1", observe: "D; P; M", leaps: "81" },
  },
  {
    title: "Circadian clock",
    shows: "Noisy oscillators drift out of phase",
    fileName: "oscillator.ant",
    text: oscillator,
    fields: { until: "75", paths: "500", observe: "R; A; C", leaps: "100000" },
  },
  {
    title: "Delayed feedback",
    shows: "A slow transcript makes Hes1 ring",
    fileName: "hes1.ant",
    text: hes1,
    fields: { until: "480", paths: "2000", observe: "P; M" },
  },
  {
    title: "Epidemic",
    shows: "One case dies out, or reaches most people",
    fileName: "epidemic.ant",
    text: epidemic,
    fields: { until: "100", observe: "R; I; S", leaps: "200" },
  },
  {
    title: "Enzyme",
    shows: "Michaelis–Menten kinetics, with noise",
    fileName: "michaelis-menten.ant",
    text: enzyme,
    fields: { until: "200", observe: "C; P; S; E" },
  },
  {
    title: "Birth and death",
    shows: "Settles into a Poisson distribution",
    fileName: "birth-death.ant",
    text: birthDeath,
    fields: { until: "100" },
  },
];

/** The settings with which an example, or a file, is opened. */
export function settingsOf(
  { text, fileName, fields: own }: Omit<Example, "title" | "shows">,
  view: AppSettings["view"],
): AppSettings {
  const fields = { ...defaultFields, ...own };
  return { view, text, fileName, fields, methodFields: {}, set: {} };
}
