import { OptionError } from "./errors.js";
import type { Network } from "./network.js";
import { didYouMean } from "./wording.js";

/** The indices of the reactions that an option names. A reversible one's name stands for both ways. */
export function reactionsNamed(network: Network, names: readonly string[], flag: string): number[] {
  const known = network.reactions.map(({ name }) => name);
  return names.flatMap((name) => {
    const forms = [name, `${name}.forward`, `${name}.backward`];
    const found = [...known.keys()].filter((at) => forms.includes(known[at]));
    if (found.length > 0) return found;
    throw new OptionError(
      `${flag} names "${name}", which is no reaction.${didYouMean(name, known)}`,
    );
  });
}
