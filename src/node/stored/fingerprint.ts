// Hashes plain data, for the names of stored rounds and to compare calls.
import { createHash } from "node:crypto";

/**
 * A hash of plain data by its content. The order of an object's fields, fields that are undefined
 * and the sharing of nodes do not count. A shared node is read once. Fields with
 * an `ignored` name do not count either, at any depth.
 */
export function fingerprint(root: unknown, ignored: readonly string[] = []): string {
  const hash = createHash("sha256");
  const byIdentity = new Map<object, string>();
  const byContent = new Map<string, string>();

  function contentOf(value: object): string {
    if (ArrayBuffer.isView(value)) {
      const bytes = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
      return createHash("sha256").update(bytes).digest("hex");
    }
    if (Symbol.iterator in value) return `[${Array.from(value as unknown[], labelOf)}]`;
    const fields = Object.entries(value).filter(
      ([name, field]) => field !== undefined && !ignored.includes(name),
    );
    fields.sort(([left], [right]) => (left < right ? -1 : 1));
    return `{${fields.map(([name, field]) => `${JSON.stringify(name)}:${labelOf(field)}`)}}`;
  }

  function labelOf(value: unknown): string {
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value !== "object" || value === null) return String(value);
    const known = byIdentity.get(value);
    if (known) return known;
    const content = contentOf(value);
    if (!byContent.has(content)) {
      byContent.set(content, `#${byContent.size}`);
      hash.update(content);
    }
    byIdentity.set(value, byContent.get(content) as string);
    return labelOf(value);
  }

  const label = labelOf(root);
  return hash.update(label).digest("hex").slice(0, 32);
}
