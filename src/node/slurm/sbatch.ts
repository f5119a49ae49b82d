// What manyleap must know of the user's arguments for sbatch, which it otherwise only passes on.
import { OptionError } from "../../model/errors.js";

export interface SbatchSettings {
  words: readonly string[];
  /** As `--clusters` takes them. Without it, the login node's own. */
  clusters?: string;
  /** The most tasks that may run at once: the N of `--array=...%N`. */
  throttle?: number;
}

/** sbatch would not return, would submit nothing, or would submit another script. */
const UNUSABLE = /^(-W$|--wait$|--test-only$|--wrap(=|$))/;

/** The last value of an option, in any of its forms: `--name=V`, `--name V`, `-nV` and `-n V`. */
function valueIn(words: readonly string[], long: string, short: string): string | undefined {
  const pattern = new RegExp(`^(?:--${long}(?:=|$)|-${short})`);
  const at = words.findLastIndex((word) => pattern.test(word));
  return at < 0 ? undefined : (words[at].replace(pattern, "") || words[at + 1])?.trim();
}

export function sbatchSettings(words: readonly string[], env = process.env): SbatchSettings {
  const unusable = words.find((word) => UNUSABLE.test(word));
  if (unusable) {
    throw new OptionError(
      `--sbatch=${unusable} cannot be used: manyleap submits its own script, and watches the queue itself.`,
    );
  }
  const clusters = valueIn(words, "clusters?", "M") || env.SBATCH_CLUSTERS || env.SLURM_CLUSTERS;
  // sbatch takes any start of a long name that no other option shares.
  const array = valueIn(words, "ar(?:r|ra|ray)?", "a") ?? env.SBATCH_ARRAY_INX;
  const limit = array?.split("%")[1];
  if (limit !== undefined && !/^\d+$/.test(limit)) {
    throw new OptionError(
      `sbatch's --array needs a whole number after "%", as in --array=%8, not "${array}".`,
    );
  }
  return { words, clusters: clusters || undefined, throttle: Number(limit) || undefined };
}
