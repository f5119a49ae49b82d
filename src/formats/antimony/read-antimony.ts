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
import { Module, Parser } from "./parser.js";
import { readStatement, seesAnnotation } from "./statements.js";

/** Reads Antimony (Smith, Bergmann, Chandran and Sauro 2009), with delays on reactions. */
export function readAntimony(source: Source): Model {
  const file = new AntimonyFile(new Tokens(source));
  file.readBody();
  const main = file.mainModule();
  const instance = new ModuleInstance(source);
  main.statements.forEach((statement) => statement(instance));
  const parts = flatten(instance, [...file.functions.values()]);
  const { unitsUsed, units, warnings } = file;
  for (const [name, { at }] of unitsUsed) {
    if (units.has(name) || !instance.find(name)) continue;
    throw source.error(at, `"${name}" follows a number as a unit would. Put "*" between them.`);
  }
  const { name, molesPerUnit, secondsPerUnit = file.outside.secondsPerUnit } = main;
  parts.warnings.unshift(...warnings);
  return {
    ...(name && { name }),
    ...parts,
    ...(molesPerUnit && { molesPerUnit }),
    ...(secondsPerUnit && { secondsPerUnit }),
  };
}

class AntimonyFile extends Parser {
  /** What stands outside all models. */
  readonly outside = this.module;
  readonly functions = new Map<string, FunctionSyntax>();
  private starred?: Module;

  /** The model marked with a star; else what stands outside all models; else the last model. */
  mainModule(): Module {
    const { outside, modules, warnings } = this;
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
  readBody(opening?: Token): void {
    const { tokens } = this;
    for (;;) {
      while (tokens.accept(["\n", ";"]));
      const { kind } = tokens.peek();
      if (opening && (kind === "end" || this.seesModule())) {
        throw this.error(`This model is never closed by "end".`, opening);
      }
      if (kind === "end") return;
      if (this.seesEnd()) {
        if (!opening) throw this.error(`This "end" closes no model.`);
        tokens.next();
        return;
      }
      if (this.seesModule()) this.readModule();
      else if (seesKeyword(this, "function")) this.readFunction();
      else if (this.seesModelAnnotation()) this.skipStatement();
      else readStatement(this);
    }
  }

  private seesEnd(): boolean {
    const { tokens } = this;
    return tokens.sees("end") && (tokens.peek(1).kind !== "sign" || tokens.sees(";", 1));
  }

  private seesModule(): boolean {
    const { tokens } = this;
    const isNamed = tokens.sees("*", 1) || ["name", "number"].includes(tokens.peek(1).kind);
    return tokens.sees(["model", "module"]) && isNamed && !seesAnnotation(this);
  }

  /** `lac-operon is "The lac operon"`, in which the model's name is not one token. */
  private seesModelAnnotation(): boolean {
    const annotation = /(\S{1,200})[ \t]+[\w.]+[ \t]+["`“]/y;
    annotation.lastIndex = this.tokens.peek().at;
    const name = annotation.exec(this.tokens.source.text)?.[1];
    return name !== undefined && name.includes("-") && this.modules.has(name);
  }

  private readModule(): void {
    const { tokens } = this;
    const opening = tokens.next();
    const isMain = tokens.accept("*");
    const { text: name, at } = this.readModelName();
    if (this.modules.has(name)) throw this.error(`There is already a model "${name}".`, { at });
    const module = new Module(name, tokens.sees("(") ? this.readParameters() : []);
    this.module = module;
    this.readBody(opening);
    this.module = this.outside;
    this.modules.set(name, module);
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
    if (this.functions.has(name))
      throw this.error(`There is already a function "${name}".`, { at });
    const parameters = this.readParameters().map(({ text }) => text);
    while (tokens.accept(["\n", ";"]));
    const body = this.readMath();
    while (tokens.accept(["\n", ";"]));
    tokens.expect("end", "after the function's formula");
    this.functions.set(name, { name, parameters, body });
  }

  private readParameters(): Token[] {
    return this.readList(() => {
      this.tokens.skipNewlines();
      this.tokens.accept("$");
      return this.tokens.expectName();
    });
  }
}
