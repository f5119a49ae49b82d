// The list of definitions, the folders and each backend's code must agree.
import { expect, test } from "vitest";
import { methodOf as javascriptOf } from "../../src/backends/javascript/methods.js";
import { methodOf as wasmOf } from "../../src/backends/wasm/methods.js";
import { methodOf as webgpuOf } from "../../src/backends/webgpu/methods.js";
import { definitionOf, definitions } from "../../src/methods/index.js";

test.each(definitions)("$name has code on just the backends that it supports", (definition) => {
  const kernel = { name: definition.kernelName ?? definition.name };
  const code = { cpu: javascriptOf(kernel), gpu: webgpuOf(kernel), wasm: wasmOf(kernel) };
  const backends = Object.keys(code).filter((backend) => code[backend]);
  expect(backends).toEqual(Object.keys(definition.support));
  // Methods that share a kernel must agree on what a backend looks up by the kernel's name.
  const { support, cost, grid, halved, explicitStep } = definitionOf(kernel);
  const shared = Object.entries({ support, cost, grid, halved, explicitStep });
  for (const [property, value] of shared) expect(definition[property]).toBe(value);
});

test("every folder has its definitions in the list, once each", () => {
  const files = import.meta.glob("../../src/methods/*/*/definition.ts", { eager: true });
  const defined = Object.values(files).flatMap((file) =>
    Object.values(file).filter((exported) => exported.paper),
  );
  const names = (list) => list.map(({ name }) => name).sort();
  expect(names(definitions)).toEqual(names(defined));
  expect(new Set(names(defined)).size).toBe(defined.length);

  const code = import.meta.glob("../../src/methods/*/*/{javascript,wasm,webgpu}.ts");
  for (const path of Object.keys(code)) {
    expect(Object.keys(files)).toContain(path.replace(/\w+\.ts$/, "definition.ts"));
  }
});
