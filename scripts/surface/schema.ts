// JSON Schemas of the library's exported types, from the type checker.
import ts from "typescript";

export interface Schema {
  description?: string;
  type?: string;
  const?: unknown;
  anyOf?: Schema[];
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
  additionalProperties?: Schema;
}

/** Their insides are not promised, or are not ours. */
const OPAQUE = new Set(["Model", "AbortSignal", "Float64Array", "Uint8Array", "URL"]);

const PRIMITIVES: [ts.TypeFlags, string][] = [
  [ts.TypeFlags.StringLike, "string"],
  [ts.TypeFlags.NumberLike, "number"],
  [ts.TypeFlags.BooleanLike, "boolean"],
  [ts.TypeFlags.Null, "null"],
];

function unionSchema(checker: ts.TypeChecker, { types }: ts.UnionType): Schema {
  const members = types.filter(({ flags }) => !(flags & ts.TypeFlags.Undefined));
  const texts = new Set(members.map((member) => JSON.stringify(schemaOf(checker, member))));
  const anyOf = [...texts].sort().map((text): Schema => JSON.parse(text));
  return anyOf.length > 1 ? { anyOf } : anyOf[0];
}

function objectSchema(checker: ts.TypeChecker, type: ts.Type): Schema {
  const members = checker.getPropertiesOfType(type);
  const properties = members.map((member) => {
    const description = ts.displayPartsToString(member.getDocumentationComment(checker));
    const own = schemaOf(checker, checker.getTypeOfSymbol(member));
    return [member.name, { ...(description && { description }), ...own }];
  });
  const required = members.filter(({ flags }) => !(flags & ts.SymbolFlags.Optional));
  const indexed = type.getStringIndexType();
  return {
    type: "object",
    ...(members.length > 0 && { properties: Object.fromEntries(properties) }),
    ...(required.length > 0 && { required: required.map(({ name }) => name) }),
    ...(indexed && { additionalProperties: schemaOf(checker, indexed) }),
  };
}

/** Objects stay open, since a later release may add fields. */
function schemaOf(checker: ts.TypeChecker, type: ts.Type): Schema {
  if (type.isUnion()) return unionSchema(checker, type);
  if (type.isStringLiteral() || type.isNumberLiteral()) return { const: type.value };
  const primitive = PRIMITIVES.find(([flags]) => type.flags & flags);
  if (primitive) return { type: primitive[1] };
  const isOpaque = OPAQUE.has(type.getSymbol()?.name ?? "") || type.getCallSignatures().length > 0;
  if (isOpaque || !(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return {};
  const item = checker.isArrayLikeType(type) ? type.getNumberIndexType() : undefined;
  return item ? { type: "array", items: schemaOf(checker, item) } : objectSchema(checker, type);
}

/** What a module exports: the schema of each type, and nothing for each value. */
export function exportsOf(file: string): Map<string, Schema | undefined> {
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ".");
  const program = ts.createProgram([file, "src/embedded.d.ts"], options);
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(file) as ts.SourceFile);
  const entries = checker.getExportsOfModule(module as ts.Symbol).map((symbol) => {
    const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    const isType = !(target.flags & ts.SymbolFlags.Value);
    const type = checker.getDeclaredTypeOfSymbol(target);
    return [symbol.name, isType ? schemaOf(checker, type) : undefined] as const;
  });
  return new Map(entries.sort(([left], [right]) => (left < right ? -1 : 1)));
}
