// The limits on a model's size, and the messages for a model that passes them.
import { withCommas } from "./wording.js";

/** Sizes well above what people bring. Past them a model is refused before it exhausts memory. */
export const limits = {
  fileBytes: 256 * 2 ** 20,
  /** Of operations in a formula, elements in XML, and modules in modules. */
  nesting: 1000,
  /** Of constructs such as `a < b < c`, each of which doubles what it holds. */
  repeats: 5,
  reactions: 1_000_000,
  /** Notes and annotations are not counted. */
  xmlElements: 2_500_000,
  /** That are read for one model. Together they may hold `fileBytes`. */
  files: 1000,
  /** Of SBML, with those inside others counted at each use. */
  submodels: 100_000,
  submodelNesting: 100,
  outputTimes: 1_000_000,
  /** Operations that writing out the model's own functions may add. */
  expandedOperations: 2_000_000,
};

export const nestingComplaint = `is nested more than ${withCommas(limits.nesting)} deep, which is the limit`;

export const reactionsComplaint =
  `The model has more than ${withCommas(limits.reactions)} reactions, ` + `which is the limit.`;

export const repeatsComplaint =
  `More than ${limits.repeats} chained comparisons or signs lie inside one another, ` +
  `which is the limit. Give the inner part a name.`;
