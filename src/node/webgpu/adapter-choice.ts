// `--adapter`: finds the adapter that a text names, or the one that is a shard's or a task's own.
import { findAdapter, type FoundAdapter } from "../../backends/webgpu/device/adapters.js";
import { OptionError, RefusalError } from "../../model/errors.js";
import { type AdapterChoice, openDawn } from "./dawn.js";
import { cardsByModel } from "./pci.js";

/** If none matches, Dawn's error lists those that there are. */
async function find(choice: AdapterChoice): Promise<FoundAdapter | Error | undefined> {
  const gpu = await openDawn(choice);
  return gpu instanceof Error ? undefined : findAdapter(gpu).catch((error: Error) => error);
}

async function adapterFor(choice: AdapterChoice): Promise<FoundAdapter | undefined> {
  const found = await find(choice);
  return found instanceof Error ? undefined : found;
}

/** Dawn's name for each adapter. A card that several graphics APIs reach is listed once. */
async function adapterNames(address?: string): Promise<string[]> {
  const error = await find({ name: "<none>", address });
  if (!(error instanceof Error)) return [];
  const listed = [...error.message.matchAll(/backend: '(.*?)', name: '(.*)'/g)];
  const firstApiOf = (name: string): string | undefined =>
    listed.find((each) => each[2] === name)?.[1];
  return listed.filter(([, api, name]) => api === firstApiOf(name)).map(([, , name]) => name);
}

/** `advice` says what to do if there is no adapter at all. */
export async function namedAdapter(text: string, advice: () => string): Promise<AdapterChoice> {
  if (await adapterFor({ name: text })) return { name: text };
  const holdsText = (each: string): boolean =>
    each.toLowerCase().includes(text.trim().toLowerCase());
  const labels: string[] = [];
  for (const name of new Set(await adapterNames())) {
    const found = await adapterFor({ name });
    if (!found) continue;
    // As `doctor` prints it.
    const label = `${found.description} (${found.kind})`;
    if ([label, name].some(holdsText)) return { name };
    labels.push(`"${label}", or "${name}"`);
  }
  const remedy = labels.length > 0 ? `There are ${labels.join("; ")}.` : advice();
  throw new OptionError(`No WebGPU adapter has "${text}" in its name. ${remedy}`);
}

/** Those of the default adapter's kind and maker, so that no shard gets a processor's own graphics. */
async function peerNames(): Promise<string[]> {
  const makeOf = (found?: FoundAdapter): string => `${found?.kind} ${found?.adapter.info.vendor}`;
  const best = await adapterFor({});
  const peers: string[] = [];
  for (const name of best ? (await adapterNames()).sort() : [])
    if (makeOf(await adapterFor({ name })) === makeOf(best)) peers.push(name);
  return peers;
}

function indistinct(cause: string): RefusalError {
  return new RefusalError(
    `--adapter own cannot tell this machine's cards apart: ${cause}. Show each process only its ` +
      `own card, by a container or Slurm's ConstrainDevices.`,
  );
}

/** Slurm numbers all the cards of a node, whether or not it hides those of other jobs. */
function placeOf(index: number, names: readonly string[]): number {
  const granted = process.env.SLURM_JOB_GPUS?.match(/\d+/g)?.map(Number) ?? [];
  if (granted.length === 0 || granted.length >= names.length) return index % names.length;
  if (new Set(names).size > 1) throw indistinct("Slurm's numbers for them are not known");
  return granted[index % granted.length] % names.length;
}

/** Adapter `index`, counted round and round; or under Slurm, one of those that the job was given. */
export async function ownAdapter(index: number): Promise<AdapterChoice> {
  const names = await peerNames();
  if (names.length < 2) return {};
  const place = placeOf(index, names);
  const name = names[place];
  const matching = names.filter((each) => each.includes(name));
  if (matching.length === 1) return { name };
  if (matching.some((each) => each !== name))
    throw indistinct(`"${name}" is part of another's name`);

  // Dawn knows cards only by name, so those of one model are told apart by their addresses.
  const models = (await cardsByModel()).filter(({ length }) => length === matching.length);
  for (const addresses of models) {
    const address = addresses[place - names.indexOf(name)];
    if ((await adapterNames(address)).join() === name) return { name, address };
  }
  throw indistinct(
    `${matching.length} are named "${name}", and choosing one takes Linux and Mesa's ` +
      `device-select layer (package mesa-vulkan-drivers)`,
  );
}
