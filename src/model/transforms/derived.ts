// Networks made from another, each made once. A backend compiles a network object once, so jobs that
// differ only in some numbers should share one, and hold those numbers in their parameter sets.
import { cached, oncePer } from "../cache.js";
import { type Expression, literal, slot, substituting } from "../expression.js";
import { type Instance, type Network, widenedSet } from "../network.js";

const derivedFrom: (source: Network) => Map<string, Network> = oncePer(() => new Map());

/** The same object for the same `source` and `key`, which together must decide what `make` gives. */
export function derivedNetwork(source: Network, key: string, make: () => Network): Network {
  return cached(derivedFrom(source), key, make);
}

/** Gives the expression that stands for a number in a formula. */
export type NumberWriter = (value: number) => Expression;

/**
 * Like `derivedNetwork`, but `key` need not decide the numbers that `make` passes to `number`. Each
 * becomes a further parameter. Any species or variables that `make` adds start at 0.
 */
export function withNumbersAsParameters<Source extends Instance>(
  source: Source,
  key: string,
  make: (number: NumberWriter) => Network,
): Source {
  const { length } = source.network.parameters;
  const numbers: number[] = [];
  const made = make((value) => slot("parameter", length + numbers.push(value) - 1));
  const network = derivedNetwork(source.network, key, () => ({
    ...made,
    parameters: [...made.parameters, ...numbers.map(() => ({ name: "", isNumber: true }))],
  }));
  const parameterSets = widenedSet(source.parameterSets, source.network, network);
  parameterSets.set(numbers, length);
  return { ...source, network, parameterSets };
}

/** Writes such parameters out again, where only the observables read them. */
export function withNumbersWrittenOut<Source extends Instance>(source: Source): Source {
  const { network, parameterSets } = source;
  const own = network.parameters.findIndex(({ isNumber }) => isNumber);
  if (own < 0) return source;
  const written = substituting((node) =>
    node.kind === "parameter" && node.index >= own ? literal(parameterSets[node.index]) : undefined,
  );
  return {
    ...source,
    network: {
      ...network,
      parameters: network.parameters.slice(0, own),
      observables: network.observables.map((each) => ({ ...each, value: written(each.value) })),
    },
    parameterSets: parameterSets.filter((_, at) => at < own || at >= network.parameters.length),
  };
}
