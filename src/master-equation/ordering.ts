// An order of the states in which the generator is block triangular, with a narrow band in each
// block. The blocks are the strongly connected components, so an epidemic without reinfection has
// no band at all, and an enzyme has a tridiagonal block for each count of its product.
import type { SparseGenerator } from "./generator.js";
import { lexicographicOrder, sortedBy } from "./state-set.js";

/** The price of an ordering, for each state. */
export const ORDERING_PRICE = 180;

export interface Ordering {
  /** The states by place, and the places by state. */
  states: Int32Array;
  places: Int32Array;
  /** By place, its block. A transition never leads to an earlier block. */
  blocks: Int32Array;
  /** By place, the first and the last place in its band, which holds all fill of an elimination. */
  firsts: Int32Array;
  lasts: Int32Array;
  /** The entries in the band beside the diagonal, and the multiplications of an elimination. */
  entries: number;
  multiplications: number;
}

/** By state, its component, in topological order (Tarjan 1972, without recursion). */
function componentsOf({ size, spans, targets }: SparseGenerator): Int32Array {
  const components = new Int32Array(size).fill(-1);
  const [visits, lows, cursors, trail, open] = [0, 0, 0, 0, 0].map(() => new Int32Array(size));
  let [visited, opened, component] = [0, 0, size];
  for (let root = 0; root < size; root++) {
    if (visits[root] !== 0) continue;
    trail[0] = root;
    for (let depth = 0; depth >= 0;) {
      const state = trail[depth];
      if (visits[state] === 0) {
        visits[state] = lows[state] = ++visited;
        cursors[state] = spans[2 * state];
        open[opened++] = state;
      }
      if (cursors[state] < spans[2 * state + 1]) {
        const target = targets[cursors[state]];
        if (visits[target] === 0) trail[++depth] = target;
        else {
          if (components[target] < 0) lows[state] = Math.min(lows[state], lows[target]);
          cursors[state]++;
        }
        continue;
      }
      depth--;
      if (lows[state] !== visits[state]) continue;
      component--;
      do components[open[--opened]] = component;
      while (open[opened] !== state);
    }
  }
  return components;
}

export function orderingOf(generator: SparseGenerator): Ordering {
  const { size, spans, targets } = generator;
  generator.workspace.work += ORDERING_PRICE * size;
  const components = componentsOf(generator);
  const states = sortedBy(lexicographicOrder(generator.states), components);
  const [places, blocks, firsts, lasts] = [0, 0, 0, 0].map(() => new Int32Array(size));
  for (let place = 0; place < size; place++) {
    places[states[place]] = firsts[place] = lasts[place] = place;
    blocks[place] = components[states[place]];
  }
  for (let state = 0; state < size; state++) {
    for (let at = spans[2 * state]; at < spans[2 * state + 1]; at++) {
      if (components[targets[at]] !== components[state]) continue;
      const low = Math.min(places[state], places[targets[at]]);
      lasts[low] = Math.max(lasts[low], places[state], places[targets[at]]);
    }
  }
  let [entries, multiplications] = [0, 0];
  for (let place = 0, reached = 0; place < size; place++) {
    for (; reached <= lasts[place]; reached++) firsts[reached] = place;
    lasts[place] = reached - 1;
    entries += 2 * (lasts[place] - place);
    multiplications += (lasts[place] - place) ** 2;
  }
  return { states, places, blocks, firsts, lasts, entries, multiplications };
}
