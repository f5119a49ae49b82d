// Generates the code that carries a lane's `@kept` variables from one dispatch to the next.

/** One word of state: how to name it in WGSL, and its type. */
interface Word {
  place: string;
  type: string;
}

export interface LaneState {
  /** The shader, with `loadLane` and `saveLane` added. */
  code: string;
  words: number;
  /** Where each word lies, by its name in WGSL, such as `path.counts[2]`. */
  offsets: Map<string, number>;
}

const KEPT = /@kept (var<private> (\w+): ([^;]+);)/g;

/** Read afresh from the row in every dispatch. */
const NOT_KEPT = "constants";

function membersOf(code: string, type: string): [string, string][] | undefined {
  const body = code.match(new RegExp(`struct ${type} \\{([^}]*)\\}`))?.[1];
  if (body === undefined) return undefined;
  return [...body.matchAll(/^\s*(\w+): (.+),$/gm)].map(([, name, inner]) => [name, inner]);
}

function wordsOf(code: string, place: string, type: string): Word[] {
  const alias = code.match(new RegExp(`alias ${type} = ([^;]+);`));
  if (alias) return wordsOf(code, place, alias[1]);

  const vector = type.match(/^vec(\d)([uif])$/);
  const array = vector ? [type, `${vector[2]}32`, vector[1]] : type.match(/^array<(.+), (\d+)>$/);
  if (array) {
    const element = wordsOf(code, "", array[1]);
    return Array.from({ length: Number(array[2]) }).flatMap((_, index) =>
      element.map((word) => ({ ...word, place: `${place}[${index}]${word.place}` })),
    );
  }

  const members = membersOf(code, type)?.filter(([name]) => name !== NOT_KEPT);
  if (!members) return [{ place, type }];
  return members.flatMap(([name, inner]) => wordsOf(code, `${place}.${name}`, inner));
}

function load({ place, type }: Word, offset: number): string {
  const stored = `laneWords[${offset}u * launch.lanes + lane]`;
  return `  ${place} = ${type === "bool" ? `${stored} != 0u` : `bitcast<${type}>(${stored})`};`;
}

function save({ place, type }: Word, offset: number): string {
  const word = type === "bool" ? `u32(${place})` : `bitcast<u32>(${place})`;
  return `  laneWords[${offset}u * launch.lanes + lane] = ${word};`;
}

/** Words are laid out in the order of their declarations. */
export function withLaneState(shader: string): LaneState {
  const words = [...shader.matchAll(KEPT)].flatMap(([, , name, type]) =>
    wordsOf(shader, name, type),
  );
  const code = [
    shader.replace(KEPT, "$1"),
    `fn loadLane() {\n${words.map(load).join("\n")}\n}`,
    `fn saveLane() {\n${words.map(save).join("\n")}\n}`,
  ].join("\n");
  return {
    code,
    words: words.length,
    offsets: new Map(words.map(({ place }, offset) => [place, offset])),
  };
}
