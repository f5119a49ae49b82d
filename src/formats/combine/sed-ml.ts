// Follows the first task of a SED-ML file (Level 1) to its model, its changes and its output times.
import { limits } from "../../model/limits.js";
import type { TimeCourse } from "../../model/model.js";
import { listed, quoted, withCommas } from "../../model/wording.js";
import type { ModelFile, ModelFiles } from "../model-files.js";
import { doubleOf } from "../sbml/mathml.js";
import { attributeOf, descendants, type XmlElement } from "../sbml/xml.js";
import { applyChange } from "./changes.js";

export interface SedExperiment {
  /** With the task's changes in its tree. Undefined if there is no task. */
  model?: ModelFile;
  /** Its times count from `initialTime`. */
  timeCourse?: TimeCourse;
  initialTime?: number;
  /** What was passed over, in words. */
  unused: string[];
}

export function readSedMl(file: ModelFile, files: ModelFiles): SedExperiment {
  const root = files.xml(file);
  if (root.name !== "sedML") throw files.error(root.at, "This XML is not SED-ML.");
  const used = new Set<XmlElement>();
  const list = (name: string): XmlElement[] =>
    root.children.flatMap((child) => (child.name === `listOf${name}s` ? child.children : []));
  const find = (name: string, id: string): XmlElement | undefined =>
    list(name).find((each) => attributeOf(each, "id") === id);
  const follow = (name: string, from: XmlElement, attribute: string): XmlElement => {
    const id = files.required(from, attribute).replace(/^#/, "");
    const found = find(name, id);
    if (!found) throw files.error(from.at, `There is no ${name.toLowerCase()} "${id}".`);
    if (used.has(found)) throw files.error(from.at, `"${id}" refers to itself. Break the loop.`);
    used.add(found);
    return found;
  };
  const unused = (): string[] => inWords(root, used);

  let [task] = list("Task");
  if (!task) return { unused: unused() };
  // A repeated task is run once, as its first subtask.
  while (task.name === "repeatedTask") {
    const order = (each: XmlElement): number => Number(attributeOf(each, "order") ?? 0);
    const subtasks = descendants(task).filter(({ name }) => name === "subTask");
    task = follow(
      "Task",
      subtasks.sort((one, other) => order(one) - order(other))[0] ?? task,
      "task",
    );
  }
  used.add(task);

  const chain = [follow("Model", task, "modelReference")];
  for (const model of chain) {
    // Before Version 4, another model's id is written without the #.
    const source = files.required(model, "source");
    const isDerived = source.startsWith("#") || (find("Model", source) ?? model) !== model;
    if (isDerived) chain.push(follow("Model", model, "source"));
  }
  const model = files.follow(file, chain.reverse()[0]);
  for (const changes of chain.flatMap(({ children }) => children)) {
    const isList = changes.name === "listOfChanges";
    for (const change of isList ? changes.children : [changes]) applyChange(change, model, files);
  }

  const simulation = follow("Simulation", task, "simulationReference");
  const isCourse = simulation.name === "uniformTimeCourse";
  if (!isCourse) used.delete(simulation);
  const algorithms = simulation.children.flatMap((each) => attributeOf(each, "kisaoID") ?? []);
  return {
    model,
    ...(isCourse && timesOf(simulation, files)),
    unused: [...algorithms.map((id) => `algorithm ${id} (--method chooses one)`), ...unused()],
  };
}

function timesOf(course: XmlElement, files: ModelFiles): Omit<SedExperiment, "unused"> {
  // Both count the steps: numberOfPoints is the name before Version 4.
  const steps = attributeOf(course, "numberOfPoints") ? "numberOfPoints" : "numberOfSteps";
  const [initialTime, first, last, intervals] = [
    "initialTime",
    "outputStartTime",
    "outputEndTime",
    steps,
  ].map((name) => doubleOf(files.required(course, name)) ?? NaN);
  const [start, end] = [first - initialTime, last - initialTime];
  const areTimes = start >= 0 && end >= start && end > 0 && end < Infinity;
  if (areTimes && Number.isInteger(intervals) && intervals >= 0 && intervals < limits.outputTimes) {
    return { initialTime, timeCourse: { start, end, intervals } };
  }
  throw files.error(
    course.at,
    `This needs initialTime, outputStartTime and outputEndTime in rising order, and a whole ` +
      `${steps} below ${withCommas(limits.outputTimes)}.`,
  );
}

/** Such as `report "a", "b"`. Data generators and styles only serve the outputs. */
function inWords(root: XmlElement, used: Set<XmlElement>): string[] {
  const ids = new Map<string, string[]>();
  for (const item of root.children.flatMap(({ children }) => children)) {
    const { name } = item;
    if (used.has(item) && name !== "repeatedTask") continue;
    if (["dataGenerator", "style"].includes(name)) continue;
    const id = attributeOf(item, "id") ?? attributeOf(item, "kisaoID") ?? "";
    if (!ids.get(name)?.push(quoted(id))) ids.set(name, [quoted(id)]);
  }
  return Array.from(ids, ([name, all]) => `${name} ${listed(all)}`);
}
