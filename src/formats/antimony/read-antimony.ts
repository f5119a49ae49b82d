// Reads an Antimony file in three stages: it parses each module into statements, runs those of the
// main module on a table of names, and flattens that table into a model.
import { ModelError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import type { FunctionSyntax } from "../formula/syntax.js";
import { type Token, Tokens } from "../formula/tokens.js";
import type { Source } from "../source.js";
import { seesKeyword } from "./declarations.js";
import { flatten } from "./flatten.js";
import { ModuleInstance } from "./instance.js";
import { Module, type ParserState, readMath, skipStatement } from "./module.js";
import { readStatement, seesAnnotation } from "./statements.js";

/** Reads Antimony (Smith, Bergmann, Chandran and Sauro 2009), with delays on reactions. */
export function readAntimony(source: Source): Model {
  const file = new AntimonyFile(source);
  file.readBody(file.outside);
  const main = file.mainModule();
  const instance = new ModuleInstance(source);
  main.statements.forEach((statement) => statement(instance));
  const parts = flatten(instance, [...file.functions.values()]);
  const { unitsUsed, units, warnings } = file.outside;
  for (const [name, { at }] of unitsUsed) {
    if (units.has(name) || !instance.find(name)) continue;
    throw source.error(at, `"${name}" follows a number as a unit would. Put "*" between them.`);
  }
  const { name, molesPerUnit, secondsPerUnit = file.outside.module.secondsPerUnit } = main;
  parts.warnings.unshift(...warnings);
  return {
    ...(name && { name }),
    ...parts,
    ...(molesPerUnit && { molesPerUnit }),
    ...(secondsPerUnit && { secondsPerUnit }),
  };
}

class AntimonyFile {
  readonly outside: ParserState;
  readonly functions = new Map<string, FunctionSyntax>();
  private readonly tokens: Tokens;
  private starred?: Module;

  constructor(source: Source) {
    this.tokens = new Tokens(source);
    this.outside = {
      tokens: this.tokens,
      module: new Module(),
      modules: new Map(),
      units: new Map([
        ["mole", { moles: 1 }],
        ["moles", { moles: 1 }],
      ]),
      unitsUsed: new Map(),
      warnings: [],
    };
  }

  /** The model marked with a star; else what stands outside all models; else the last model. */
  mainModule(): Module {
    const { module: outside, modules, warnings } = this.outside;
    const last = [...modules.values()].at(-1);
    const hasStatements = outside.statements.length > 0;
    const main = this.starred ?? (hasStatements ? outside : last);
    if (!main) throw new ModelError(`${this.tokens.source.fileName ?? "The text"} holds no model.`);
    if (hasStatements && last && (main !== outside || outside.submodules.size === 0)) {
      const message =
        main === outside
          ? `Model "${last.name}" is not run, since statements outside it form the main model.`
          : `Statements outside model "${main.name}" are not part of it.`;
      warnings.push({ code: "unused-statements", message });
    }
    return main;
  }

  /** Reads statements up to the end of the file, or of the model that `opening` began. */
  readBody(parser: ParserState, opening?: Token): void {
    const { tokens } = this;
    for (;;) {
      while (tokens.accept(["\n", ";"]));
      const { kind, at } = tokens.peek();
      if (opening && (kind === "end" || this.seesModule())) {
        throw tokens.source.error(opening.at, `This model is never closed by "end".`);
      }
      if (kind === "end") return;
      if (this.seesEnd()) {
        if (!opening) throw tokens.source.error(at, `This "end" closes no model.`);
        tokens.next();
        return;
      }
      if (this.seesModule()) this.readModule();
      else if (seesKeyword(parser, "function")) this.readFunction();
      else if (this.seesModelAnnotation()) skipStatement(tokens);
      else readStatement(parser);
    }
  }

  private seesEnd(): boolean {
    const { tokens } = this;
    return tokens.sees("end") && (tokens.peek(1).kind !== "sign" || tokens.sees(";", 1));
  }

  private seesModule(): boolean {
    const { tokens } = this;
    const isNamed = tokens.sees("*", 1) || ["name", "number"].includes(tokens.peek(1).kind);
    return tokens.sees(["model", "module"]) && isNamed && !seesAnnotation(this.outside);
  }

  /** `lac-operon is "The lac operon"`, in which the model's name is not one token. */
  private seesModelAnnotation(): boolean {
    const annotation = /(\S{1,200})[ \t]+[\w.]+[ \t]+["`“]/y;
    annotation.lastIndex = this.tokens.peek().at;
    const name = annotation.exec(this.tokens.source.text)?.[1];
    return name !== undefined && name.includes("-") && this.outside.modules.has(name);
  }

  private readModule(): void {
    const { tokens } = this;
    const opening = tokens.next();
    const isMain = tokens.accept("*");
    const { text: name, at } = this.readModelName();
    if (this.outside.modules.has(name)) {
      throw tokens.source.error(at, `There is already a model "${name}".`);
    }
    const module = new Module(name, tokens.sees("(") ? this.readParameters() : []);
    this.readBody({ ...this.outside, module }, opening);
    this.outside.modules.set(name, module);
    if (isMain) this.starred = module;
  }

  /** People name a model as they would a file, as in `lac-operon` or `2-step_v1.1`. */
  private readModelName(): { text: string; at: number } {
    const { tokens } = this;
    const seesWord = (): boolean => ["name", "number"].includes(tokens.peek().kind);
    if (!seesWord()) throw tokens.unexpected("the model's name");
    const { at } = tokens.peek();
    let text = "";
    while ((seesWord() || tokens.sees(["-", "."])) && tokens.peek().at === at + text.length) {
      text += tokens.next().text;
    }
    return { text, at };
  }

  private readFunction(): void {
    const { tokens } = this;
    tokens.next();
    const { text: name, at } = tokens.expectName();
    if (this.functions.has(name)) {
      throw tokens.source.error(at, `There is already a function "${name}".`);
    }
    const parameters = this.readParameters().map(({ text }) => text);
    while (tokens.accept(["\n", ";"]));
    const body = readMath(this.outside);
    while (tokens.accept(["\n", ";"]));
    tokens.expect("end", "after the function's formula");
    this.functions.set(name, { name, parameters, body });
  }

  private readParameters(): Token[] {
    const { tokens } = this;
    const parameters: Token[] = [];
    tokens.expect("(");
    while (!tokens.accept(")")) {
      if (parameters.length > 0) tokens.expect(",", `or ")"`);
      tokens.skipNewlines();
      tokens.accept("$");
      parameters.push(tokens.expectName());
    }
    return parameters;
  }
}
