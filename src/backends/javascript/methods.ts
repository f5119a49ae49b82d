// Finds the JavaScript code of a kernel, and refuses a network that its definition does not support.
import { type Program, programOf } from "../../compiler/float64/program.js";
import type { JavaScriptMethod } from "./method.js";
import type { NamedKernel } from "../../methods/definition.js";
import { implementationIn } from "../../methods/implementations.js";
import { definitionOf } from "../../methods/index.js";
import { unsupported } from "../../methods/kernels.js";
import { type Feature, featuresOf, type FinerFeature } from "../../model/analysis/features.js";
import { RefusalError } from "../../model/errors.js";
import type { Job } from "../contract.js";

const files = import.meta.glob("../../methods/*/*/javascript.ts", { eager: true });

/** A kernel that runs another exports a function, so that it need not import this file. */
type Exported = JavaScriptMethod | ((accept: typeof acceptedMethod) => JavaScriptMethod);

export function methodOf(kernel: NamedKernel): JavaScriptMethod {
  const exported = implementationIn(files, kernel) as Exported;
  return typeof exported === "function" ? exported(acceptedMethod) : exported;
}

function featuresIn({
  network,
  varying,
  switchesReadState,
}: Program): Map<Feature | FinerFeature, string> {
  const features = new Map<Feature | FinerFeature, string>(featuresOf(network));
  if (varying.length > 0) features.set("smooth-rates", network.reactions[varying[0]].name);
  if (switchesReadState) features.set("state-switches", "");
  return features;
}

/** The method of a job's kernel; a RefusalError if it cannot honour the network. */
export function acceptedMethod({ network, kernel }: Job): JavaScriptMethod {
  const method = methodOf(kernel);
  const features = programOf(network, method.regime ?? "jumps").once(featuresIn);
  const lacking = unsupported(kernel, "cpu", features);
  if (!lacking) return method;
  const { alternative = "--method direct" } = definitionOf(kernel);
  const example = lacking.example && ` ("${lacking.example}")`;
  throw new RefusalError(
    `"${kernel.name}" cannot honour ${lacking.words}${example}. Use ${alternative}.`,
  );
}
