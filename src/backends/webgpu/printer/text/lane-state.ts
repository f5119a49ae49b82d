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

/** Read afresh from the parameter set in every dispatch. */
const NOT_KEPT = "constants";

export function aliasOf(code: string, type: string): string | undefined {
  return code.match(new RegExp(`alias ${type} = ([^;]+);`))?.[1];
}

export function membersOf(code: string, type: string): [string, string][] | undefined {
  const body = code.match(new RegExp(`struct ${type} \\{([^}]*)\\}`))?.[1];
  if (body === undefined) return undefined;
  return [...body.matchAll(/^\s*(\w+): (.+),$/gm)].map(([, name, inner]) => [name, inner]);
}

function wordsOf(code: string, place: string, type: string): Word[] {
  const alias = aliasOf(code, type);
  if (alias) return wordsOf(code, place, alias);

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

/**
 * Each access to a buffer that is written out takes lavapipe some 8 ms to compile, and an indexed
 * array would leave the registers. So a chunk of words passes through one loop, shifting as it goes.
 */
const CHUNK = 32;

function shiftingLoop(first: number, length: number, entering: string, before = ""): string {
  const shifts = Array.from({ length: length - 1 }, (_, at) => `w[${at}] = w[${at + 1}];`);
  const [start, end] = [first, first + length].map((word) => `${word}u * launch.lanes`);
  const body = [before, ...shifts, `w[${length - 1}] = ${entering};`].join(" ");
  return `for (var at = ${start} + lane; at < ${end}; at += launch.lanes) { ${body} }`;
}

function load(chunk: Word[], first: number): string[] {
  return [
    `var w: array<u32, ${chunk.length}>;`,
    shiftingLoop(first, chunk.length, "laneWords[at]"),
    ...chunk.map(({ place, type }, at) =>
      type === "bool" ? `${place} = w[${at}] != 0u;` : `${place} = bitcast<${type}>(w[${at}]);`,
    ),
  ];
}

function save(chunk: Word[], first: number): string[] {
  const words = chunk.map(({ place, type }) =>
    type === "bool" ? `u32(${place})` : `bitcast<u32>(${place})`,
  );
  return [
    `var w = array(${words.join(", ")});`,
    shiftingLoop(first, chunk.length, "0u", "laneWords[at] = w[0];"),
  ];
}

function inChunks(name: string, words: Word[], move: typeof load): string {
  const blocks = Array.from({ length: Math.ceil(words.length / CHUNK) }, (_, at) => {
    const lines = move(words.slice(at * CHUNK, (at + 1) * CHUNK), at * CHUNK);
    return `  {\n${lines.map((line) => `    ${line}\n`).join("")}  }\n`;
  });
  return `fn ${name}() {\n${blocks.join("")}}`;
}

/** Words are laid out in the order of their declarations. */
export function withLaneState(shader: string): LaneState {
  const words = [...shader.matchAll(KEPT)].flatMap(([, , name, type]) =>
    wordsOf(shader, name, type),
  );
  const code = [
    shader.replace(KEPT, "$1"),
    inChunks("loadLane", words, load),
    inChunks("saveLane", words, save),
  ].join("\n");
  return {
    code,
    words: words.length,
    offsets: new Map(words.map(({ place }, offset) => [place, offset])),
  };
}
