// How a backend finds the code of a kernel. The build gathers that backend's file from the folder of
// every method, and the file exports the code under the kernel's name in camelCase.
import type { NamedKernel } from "./definition.js";

export function implementationIn<Code>(
  files: Record<string, object>,
  { name }: NamedKernel,
): Code | undefined {
  const exported = name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  const all = Object.values(files) as Record<string, Code>[];
  return all.find((file) => exported in file)?.[exported];
}
