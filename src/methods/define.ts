// Builds the definition of a method, so that the type of its kernel follows from its `kernel`.
import type { OptionTable, Settings } from "../options/table.js";
import type { MethodDefinition } from "./definition.js";

/**
 * Here `kernel` leaves out the name, which is the method's. Put it before the parts that take a kernel.
 * TypeScript checks the other parts once before it infers `Fields`, and `never` lets them pass.
 */
export function defineMethod<Name extends string, Table extends OptionTable, Fields = never>(
  name: Name,
  parts: Omit<MethodDefinition<Table, NoInfer<{ name: Name } & Fields>>, "name" | "kernel"> & {
    kernel(settings: Settings<Table>, until: number): Fields;
  },
): MethodDefinition<Table, { name: Name } & Fields> {
  const { kernel } = parts;
  return { ...parts, name, kernel: (settings, until) => ({ name, ...kernel(settings, until) }) };
}
