import { constraintWarning } from "../warnings.js";
import {
  readDeclaration,
  readDefinition,
  readProperty,
  readUnit,
  seesDeclaration,
  seesKeyword,
  seesProperty,
} from "./declarations.js";
import { readEvent } from "./events.js";
import {
  atStatementEnd,
  emit,
  entryOf,
  type ParserState,
  readSubject,
  skipStatement,
  type Subject,
} from "./module.js";
import { readReaction, seesReaction, strandError } from "./reactions.js";
import { readDeletion, readSubmodule, readSynchronisation } from "./submodules.js";

const inequalities = ["<", "<=", ">", ">=", "!="];

/** Reads one statement of a module's body, up to its end. */
export function readStatement(reading: ParserState): void {
  const { tokens } = reading;
  refuseUnsupported(reading);
  if (seesAnnotation(reading)) skipStatement(tokens);
  else if (seesConstraint(reading)) skipConstraint(reading);
  else if (seesProperty(reading)) readProperty(reading);
  else if (seesDeclaration(reading)) readDeclaration(reading);
  else if (seesKeyword(reading, "unit")) readUnit(reading);
  else if (seesKeyword(reading, "delete")) readDeletion(reading);
  else if (!readLabelled(reading)) readAboutName(reading);
  if (!atStatementEnd(tokens) && !tokens.sees("end")) {
    throw tokens.unexpected(`an operator, ";" or the end of the line`);
  }
}

/** `S is "name"`, `S identity "http://..."`, `model notes "..."` and their like. */
export function seesAnnotation({ tokens }: ParserState): boolean {
  if (tokens.peek().kind !== "name") return false;
  const second = tokens.peek(1);
  if (second.kind === "string") return tokens.peek().text.includes(".");
  if (second.kind !== "name") return false;
  const { kind } = tokens.peek(2);
  return kind === "string" || (kind === "number" && /^(created|modified)\./.test(second.text));
}

function seesConstraint(reading: ParserState): boolean {
  const { tokens } = reading;
  if (tokens.sees("constraint") && (tokens.sees(":", 1) || tokens.sees(":", 2))) return true;
  return tokens.sees(inequalities, tokens.sees("-") ? 2 : 1) && !tokens.sees("-", 2);
}

function skipConstraint({ tokens, warnings }: ParserState): void {
  if (!warnings.includes(constraintWarning)) warnings.push(constraintWarning);
  skipStatement(tokens);
}

function refuseUnsupported(reading: ParserState): void {
  const { tokens } = reading;
  const refuse = (reason: string): never => {
    throw tokens.source.error(tokens.peek().at, reason);
  };
  if (tokens.peek().kind === "number" && tokens.sees("=", 1)) {
    refuse("Algebraic rules are not supported. Solve for one name, and define it with :=.");
  }
  if (tokens.sees("import") && tokens.peek(1).kind === "string") {
    refuse("import is not supported. Paste the models of that file into this one.");
  }
  if (seesKeyword(reading, ["maximize", "minimize"])) {
    refuse("Objectives belong to flux balance analysis, which is not supported.");
  }
  if (tokens.sees("-") && tokens.sees("-", 1)) throw strandError(reading);
}

/** Reads what a label may stand before. False if nothing of that kind comes next. */
function readLabelled(reading: ParserState, label?: Subject): boolean {
  const { tokens } = reading;
  const namesSomething = tokens.sees(["=", ":=", "'", ":", "->", "=>", "+"], 1);
  if (tokens.sees("at") && !namesSomething) readEvent(reading, label);
  else if (seesReaction(reading)) readReaction(reading, label);
  else if (tokens.peek().kind === "name" && tokens.sees("(", 1)) readSubmodule(reading, label);
  else return false;
  return true;
}

function readAboutName(reading: ParserState): void {
  const { tokens } = reading;
  const subject = readSubject(reading, "a reaction, a value, a declaration or an event");
  if (readDefinition(reading, subject)) {
    // `S in cell has mole` places S as well.
    if (subject.compartment) emit(reading, (instance) => entryOf(instance, subject));
  } else if (tokens.accept(":")) {
    refuseUnsupported(reading);
    if (!readLabelled(reading, subject)) readReaction(reading, subject);
  } else if (tokens.sees("is") || (tokens.sees("*") && tokens.sees("is", 2))) {
    readSynchronisation(reading, subject);
  } else if (subject.compartment || subject.fixed) {
    emit(reading, (instance) => entryOf(instance, subject));
  } else {
    throw tokens.unexpected(`"=", ":=", ":" or "->" after "${subject.text}"`);
  }
}
