// Sorts definitions topologically, and reports those that are circular.
import { ModelError } from "../errors.js";
import { listed, quoted } from "../wording.js";

/**
 * `roots` and all that they need, each after what it needs. It keeps its own stack, since a chain
 * of definitions may be far longer than the call stack allows.
 */
export function dependencyOrder(
  roots: Iterable<string>,
  needsOf: (name: string) => string[],
): string[] {
  const finished = new Set<string>();
  const open = new Set<string>();
  const stack: { name: string; needs: string[] }[] = [];
  const enter = (name: string): void => {
    if (open.has(name)) throw circularError([...open], name);
    if (finished.has(name)) return;
    open.add(name);
    stack.push({ name, needs: needsOf(name).toReversed() });
  };
  for (const root of roots) {
    enter(root);
    while (stack.length > 0) {
      const { name, needs } = stack[stack.length - 1];
      const next = needs.pop();
      if (next !== undefined) {
        enter(next);
      } else {
        stack.pop();
        open.delete(name);
        finished.add(name);
      }
    }
  }
  return [...finished];
}

function circularError(path: string[], name: string): ModelError {
  const others = path.slice(path.indexOf(name) + 1).map(quoted);
  const through = others.length > 0 ? `, through ${listed(others)}` : "";
  return new ModelError(
    `The definition of "${name}" is circular: it depends on itself${through}. ` +
      `Define one of them without the others.`,
  );
}
