// Checks that a chosen method, estimator or sampler can run a model, and on which backends.
import type { BackendName } from "../../backends/contract.js";
import { backendsFor, type Features, obstacle, type Support } from "../../methods/support.js";
import { RefusalError } from "../../model/errors.js";
import type { OptionTable } from "../../options/table.js";
import { backendNamed, type BackendRequest, isAuto, reference } from "../../backends/index.js";

/** What every estimator and sampler declares of itself. */
export interface Listed<Table extends OptionTable> {
  name: string;
  summary: string;
  paper: string;
  options: Table;
  support: Support;
}

type Candidate = Pick<Listed<OptionTable>, "name" | "support">;

export interface Choice {
  flag: "--method" | "--estimator" | "--sampler";
  chosen: Candidate;
  alternatives: readonly Candidate[];
}

/** Narrows the backend to what the choice allows, or refuses and names something that can run. */
export function admit(
  { flag, chosen, alternatives }: Choice,
  backend: BackendRequest,
  features: Features,
): BackendRequest {
  const able = backendsFor(chosen.support, features);
  const open = isAuto(backend) ? able.filter((name) => backend.includes(name)) : [];
  if (open.length > 0) return open.length > 1 ? open : open[0];
  const wanted = backendNamed(backend).name;
  if (able.includes(wanted)) return wanted;

  const others = alternatives.filter(({ name }) => name !== chosen.name);
  const firstOn = (where: BackendName): string | undefined =>
    others.find(({ support }) => !obstacle(support, where, features))?.name;
  const remedies = able.map((other) => `--backend ${other}`);
  if (firstOn(wanted)) remedies.push(`${flag} ${firstOn(wanted)}`);
  if (remedies.length === 0)
    remedies.push(`${flag} ${firstOn(reference.name)} with --backend ${reference.name}`);
  const reason = obstacle(chosen.support, wanted, features);
  throw new RefusalError(`${flag} ${chosen.name} ${reason}. Use ${remedies.join(" or ")}.`);
}
