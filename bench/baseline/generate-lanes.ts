// The vector baseline: the C++ of generate.ts with a path in each lane of a vector, in f32.
import { type Network, startingScope } from "../../src/model/network.js";
import type { Prepared } from "../../src/model/preparation/prepare.js";
import { type BaselineWork, firing, type Writer, writerOf } from "./generate.js";

const numeral = (value: number): string => `all(${value.toExponential()}f)`;

interface Parts {
  network: Network;
  write: Writer;
  /** The statements that put the lanes of the mask `ended` back at the start. */
  restart: string[];
}

/** Steps have no branch. Now and then the lanes whose paths have ended take new ones. */
function directLanes({ network, write, restart }: Parts, until: number): string[] {
  const { reactions } = network;
  const last = reactions.length - 1;
  return [
    "for (int burst = 0; burst < 256; burst++) {",
    "Masks fired{};",
    "for (int step = 0; step < 16; step++) {",
    ...reactions.map(
      ({ law }, at) => `const Reals c${at} = ${at > 0 ? `c${at - 1} + ` : ""}${write(law)};`,
    ),
    `time -= logOf(random.uniform()) / c${last};`,
    `const Masks fires = time <= ${numeral(until)};`,
    `const Reals pick = random.uniform() * c${last};`,
    ...reactions.flatMap(({ changes }, at) => [
      `const Masks m${at} = fires & (pick < c${at})${at > 0 ? ` & ~(pick < c${at - 1})` : ""};`,
      ...changes.map(({ species: x, amount }) => `x${x} = m${at} ? x${x} + ${amount} : x${x};`),
    ]),
    "fired -= fires;",
    "}",
    "for (int lane = 0; lane < LANES; lane++) steps += fired[lane];",
    `const Masks ended = ~(time <= ${numeral(until)});`,
    "if (!any(ended)) continue;",
    ...restart,
    "time = ended ? all(0) : time;",
    "}",
  ];
}

function tauLanes({ network, write, restart }: Parts, work: Required<BaselineWork>): string[] {
  const step = numeral(work.until / work.steps);
  return [
    `for (int leap = 0; leap < ${work.steps}; leap++, steps += LANES) {`,
    ...network.reactions.map(
      ({ law }, at) => `const Reals n${at} = random.poisson(${write(law)} * ${step});`,
    ),
    ...network.reactions.map((reaction, at) => firing(reaction, `n${at}`)),
    ...network.species.map((_, at) => `x${at} = x${at} < 0 ? all(0) : x${at};`),
    "}",
    "const Masks ended = ~Masks{};",
    ...restart,
  ];
}

export function laneBaselineSource(
  { network, parameterSet }: Prepared,
  { until, steps }: BaselineWork,
): string {
  const start = startingScope(network, parameterSet);
  const write = writerOf(start.parameter, numeral);
  const initial = Array.from(start.species, numeral);
  const restart = [
    `const Reals observed = ${write(network.observables[0].value)};`,
    "for (int lane = 0; lane < LANES; lane++) if (ended[lane]) totals.add(observed[lane]);",
    ...initial.map((count, at) => `x${at} = ended ? ${count} : x${at};`),
  ];
  const parts = { network, write, restart };
  const names = [...initial.map((_, at) => `x${at}`), "time"];
  return [
    '#include "lanes.hpp"',
    "int main(int, char** arguments) {",
    "Random seeder(1);",
    "LaneRandom shared(seeder);",
    `Reals kept[] = {${[...initial, "all(0)"].join(", ")}};`,
    "return timePaths(std::atof(arguments[1]), [&](Totals& totals) {",
    // Local copies stay in registers.
    "LaneRandom random = shared;",
    "uint64_t steps = 0;",
    ...names.map((name, at) => `Reals ${name} = kept[${at}];`),
    ...(steps ? tauLanes(parts, { until, steps }) : directLanes(parts, until)),
    ...names.map((name, at) => `kept[${at}] = ${name};`),
    "totals.steps += steps;",
    "shared = random;",
    "});",
    "}",
  ].join("\n");
}
