// The graphics cards on the PCI bus, as Linux lists them.
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";

/** The addresses of the cards in rising order, in groups of one model. Other systems give none. */
export async function cardsByModel(bus = "/sys/bus/pci/devices"): Promise<string[][]> {
  const groups = new Map<string, string[]>();
  for (const address of (await readdir(bus).catch(() => [])).sort()) {
    const read = (file: string): Promise<string> =>
      readFile(join(bus, address, file), "utf8").catch(() => "");
    const [kind, vendor, device] = await Promise.all(["class", "vendor", "device"].map(read));
    if (!kind.startsWith("0x03")) continue;
    groups.set(vendor + device, [...(groups.get(vendor + device) ?? []), address]);
  }
  return [...groups.values()];
}
