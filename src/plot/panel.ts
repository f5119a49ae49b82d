// One panel of a chart: its title, legend, axes and marks.
import { type Markish, plot } from "@observablehq/plot";
import { type Axis, shortened } from "./axes.js";

/** Told apart with any colour vision, and on a light or a dark ground. After Okabe and Ito. */
const COLOURS = ["#2b83c6", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8c8c8c"];

export const MOST_SERIES = COLOURS.length;

export function colourOf(series: number): string {
  return COLOURS[series % COLOURS.length];
}

/** An entry of a legend. With several colours it is a scale from `from` to `label`. */
export interface Key {
  label: string;
  from?: string;
  colours: string[];
  shape: "line" | "dashes" | "area";
  opacity?: number;
}

export interface Panel {
  title: string;
  x: Axis;
  y: Axis;
  marks: Markish[];
  keys?: Key[];
}

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

interface Frame {
  width: number;
  height: number;
  marginTop: number;
  marginLeft: number;
}

export const FONT_SIZE = 12;
/** There is no way to measure text without a browser, so this errs on the wide side. */
export const LETTER_WIDTH = 6.6;
export const LINE_HEIGHT = 17;
const TITLE_LETTER_WIDTH = 7.4;
const MARGIN_LEFT = 56;
const MARGIN_BOTTOM = 42;
const MARGIN_RIGHT = 20;

/** Text enters a drawing only through here and through the library, and so never as markup. */
export function shape(
  document: Document,
  tag: string,
  attributes: Record<string, string | number>,
  text?: string,
): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag) as SVGElement;
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  if (text !== undefined) made.textContent = text;
  return made;
}

function swatches(document: Document, key: Key, x: number, y: number): [SVGElement[], number] {
  const { colours, opacity = 1 } = key;
  if (key.shape !== "area") {
    const dashes = key.shape === "dashes" ? "4 3" : "none";
    const stroke = { stroke: colours[0], "stroke-width": 2, "stroke-dasharray": dashes, opacity };
    return [[shape(document, "path", { d: `M${x},${y - 4}h16`, ...stroke })], 16];
  }
  const width = colours.length > 1 ? 4 : 16;
  const look = { y: y - 9, width, height: 10, opacity, "shape-rendering": "crispEdges" };
  const parts = colours.map((fill, at) =>
    shape(document, "rect", { x: x + at * width, fill, ...look }),
  );
  return [parts, width * colours.length];
}

/** Adds the legend below the title, in as many lines as it needs, and gives where it ends. */
function addKeys(group: SVGElement, keys: readonly Key[], right: number): number {
  const left = MARGIN_LEFT;
  const document = group.ownerDocument;
  let [x, y] = [left, 2 * LINE_HEIGHT];
  const write = (text: string): void => {
    group.append(shape(document, "text", { x, y, "font-size": FONT_SIZE - 1 }, text));
    x += 0.9 * LETTER_WIDTH * text.length + 6;
  };
  for (const key of keys) {
    const label = shortened(key.label);
    if (x > left && x + 20 + LETTER_WIDTH * label.length > right) [x, y] = [left, y + LINE_HEIGHT];
    if (key.from) write(key.from);
    const [parts, width] = swatches(document, key, x, y);
    group.append(...parts);
    x += width + 5;
    write(label);
    x += 9;
  }
  return y;
}

function drawAxesAndMarks(document: Document, panel: Panel, frame: Frame): Element {
  const { width, height, marginTop, marginLeft } = frame;
  const axis = ({ label, ...scale }: Axis, length: number): Axis => ({
    labelAnchor: "center",
    labelArrow: "none",
    tickSize: 4,
    line: true,
    ...scale,
    label: label && shortened(label, Math.floor(length / LETTER_WIDTH)),
  });
  const drawn = plot({
    document,
    ...frame,
    marginRight: MARGIN_RIGHT,
    marginBottom: MARGIN_BOTTOM,
    x: { labelOffset: 34, tickSpacing: 70, ...axis(panel.x, width - marginLeft) },
    y: { labelOffset: marginLeft - 6, tickSpacing: 42, ...axis(panel.y, height - marginTop) },
    marks: panel.marks,
  });
  // Drawing programs read a plain group better than a nested picture with a style sheet.
  const body = shape(document, "g", { "text-anchor": "middle", "font-size": FONT_SIZE - 1 });
  body.append(...[...drawn.children].filter(({ localName }) => localName !== "style"));
  return body;
}

function marginFor(body: Element, { label }: Axis): number {
  const ticks = [...body.querySelectorAll('[aria-label="y-axis tick label"] text')];
  const letters = Math.max(0, ...ticks.map(({ textContent }) => textContent.length));
  return Math.ceil((label ? 35 : 12) + LETTER_WIDTH * letters);
}

/** `hasKeys` keeps a line free for a legend, so that panels side by side stay level. */
export function drawPanel(document: Document, panel: Panel, box: Box, hasKeys: boolean): Element {
  const { width, height } = box;
  const group = shape(document, "g", { transform: `translate(${box.x},${box.y})` });
  const title = shortened(panel.title, Math.floor((width - MARGIN_LEFT) / TITLE_LETTER_WIDTH));
  const heading = { x: MARGIN_LEFT, y: LINE_HEIGHT, "font-weight": 600 };
  group.append(shape(document, "text", heading, title));
  const marginTop = 12 + (hasKeys ? addKeys(group, panel.keys ?? [], width) : LINE_HEIGHT);

  const drawWith = (marginLeft: number): Element =>
    drawAxesAndMarks(document, panel, { width, height, marginTop, marginLeft });
  const body = drawWith(MARGIN_LEFT);
  const needed = marginFor(body, panel.y);
  group.append(needed > MARGIN_LEFT ? drawWith(needed) : body);
  return group;
}
