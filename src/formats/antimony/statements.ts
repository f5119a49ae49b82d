// Tells which kind of Antimony statement comes next, and calls its parser.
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
import type { Subject } from "./instance.js";
import type { Parser } from "./parser.js";
import { readReaction, seesReaction, strandComplaint } from "./reactions.js";
import { readDeletion, readSubmodule, readSynchronisation } from "./submodules.js";

const inequalities = ["<", "<=", ">", ">=", "!="];

/** Reads one statement of a module's body, up to its end. */
export function readStatement(parser: Parser): void {
  const { tokens } = parser;
  refuseUnsupported(parser);
  if (seesAnnotation(parser)) parser.skipStatement();
  else if (seesConstraint(parser)) skipConstraint(parser);
  else if (seesProperty(parser)) readProperty(parser);
  else if (seesDeclaration(parser)) readDeclaration(parser);
  else if (seesKeyword(parser, "unit")) readUnit(parser);
  else if (seesKeyword(parser, "delete")) readDeletion(parser);
  else if (!readLabelled(parser)) readAboutName(parser);
  if (!parser.atStatementEnd() && !tokens.sees("end")) {
    throw tokens.unexpected(`an operator, ";" or the end of the line`);
  }
}

/** `S is "name"`, `S identity "http://..."`, `model notes "..."` and their like. */
export function seesAnnotation({ tokens }: Parser): boolean {
  if (tokens.peek().kind !== "name") return false;
  const second = tokens.peek(1);
  if (second.kind === "string") return tokens.peek().text.includes(".");
  if (second.kind !== "name") return false;
  const { kind } = tokens.peek(2);
  return kind === "string" || (kind === "number" && /^(created|modified)\./.test(second.text));
}

function seesConstraint(parser: Parser): boolean {
  const { tokens } = parser;
  if (tokens.sees("constraint") && (tokens.sees(":", 1) || tokens.sees(":", 2))) return true;
  return tokens.sees(inequalities, tokens.sees("-") ? 2 : 1) && !tokens.sees("-", 2);
}

function skipConstraint(parser: Parser): void {
  if (!parser.warnings.includes(constraintWarning)) parser.warnings.push(constraintWarning);
  parser.skipStatement();
}

function refuseUnsupported(parser: Parser): void {
  const { tokens } = parser;
  if (tokens.peek().kind === "number" && tokens.sees("=", 1)) {
    throw parser.error(
      "Algebraic rules are not supported. Solve for one name, and define it with :=.",
    );
  }
  if (tokens.sees("import") && tokens.peek(1).kind === "string") {
    throw parser.error("import is not supported. Paste the models of that file into this one.");
  }
  if (seesKeyword(parser, ["maximize", "minimize"])) {
    throw parser.error("Objectives belong to flux balance analysis, which is not supported.");
  }
  if (tokens.sees("-") && tokens.sees("-", 1)) throw parser.error(strandComplaint);
}

/** Reads what a label may stand before. False if nothing of that kind comes next. */
function readLabelled(parser: Parser, label?: Subject): boolean {
  const { tokens } = parser;
  const namesSomething = tokens.sees(["=", ":=", "'", ":", "->", "=>", "+"], 1);
  if (tokens.sees("at") && !namesSomething) readEvent(parser, label);
  else if (seesReaction(parser)) readReaction(parser, label);
  else if (tokens.peek().kind === "name" && tokens.sees("(", 1)) readSubmodule(parser, label);
  else return false;
  return true;
}

function readAboutName(parser: Parser): void {
  const { tokens } = parser;
  const subject = parser.readSubject("a reaction, a value, a declaration or an event");
  if (readDefinition(parser, subject)) {
    // `S in cell has mole` places S as well.
    if (subject.compartment) parser.emit((instance) => instance.declare(subject));
  } else if (tokens.accept(":")) {
    refuseUnsupported(parser);
    if (!readLabelled(parser, subject)) readReaction(parser, subject);
  } else if (tokens.sees("is") || (tokens.sees("*") && tokens.sees("is", 2))) {
    readSynchronisation(parser, subject);
  } else if (subject.compartment || subject.fixed) {
    parser.emit((instance) => instance.declare(subject));
  } else {
    throw tokens.unexpected(`"=", ":=", ":" or "->" after "${subject.text}"`);
  }
}
