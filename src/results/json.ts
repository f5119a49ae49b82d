// Writes a result as JSON, piece by piece.

function isListOfNumbers(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => item === null || typeof item === "number");
}

function* piecesOf(value: unknown, indent: string): Generator<string> {
  if (isListOfNumbers(value)) return yield JSON.stringify(value).replaceAll(",", ", ");
  if (typeof value !== "object" || value === null) return yield JSON.stringify(value);
  const isList = Array.isArray(value);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  if (entries.length === 0) return yield JSON.stringify(value);
  let lead = isList ? "[" : "{";
  for (const [name, item] of entries) {
    yield `${lead}\n${indent}  ${isList ? "" : `${JSON.stringify(name)}: `}`;
    yield* piecesOf(item, `${indent}  `);
    lead = ",";
  }
  yield `\n${indent}${isList ? "]" : "}"}`;
}

/** Indented, with each list of numbers on one line. It may be longer than a string can be. */
export function* toJson(result: object): Generator<string> {
  yield* piecesOf(result, "");
  yield "\n";
}
