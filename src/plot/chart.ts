// Panels on a grid, with a caption: one SVG that needs no style sheet, font or script.
import { drawPanel, FONT_SIZE, LETTER_WIDTH, LINE_HEIGHT, type Panel, shape } from "./panel.js";

export interface Chart {
  title: string;
  /** Null leaves a place empty. */
  panels: (Panel | null)[];
  /** The columns' widths, in proportion. Is set where the places of the panels have a meaning. */
  widths?: number[];
  notes: string[];
}

export interface Canvas {
  document: Document;
  /** By default, whatever gives each panel a good size. */
  width?: number;
  panelHeight?: number;
}

export const MOST_PANELS = 24;

const PADDING = 8;

function columnsFor(count: number): number {
  if (count <= 3) return Math.max(1, count);
  return count === 4 ? 2 : count <= 12 ? 3 : 4;
}

export function evenColumns(count: number): number[] {
  return new Array<number>(count).fill(1);
}

function wrapped(text: string, letters: number): string[] {
  return text.match(new RegExp(`\\S.{0,${letters - 1}}(?=\\s|$)|\\S{${letters}}`, "gu")) ?? [];
}

/** The first `most` of `items`, and a note if there are more. */
export function firstOf<Item>(items: Item[], most: number, noun: string): [Item[], string[]] {
  const note = `The first ${most} of ${items.length} ${noun} are shown.`;
  return [items.slice(0, most), items.length > most ? [note] : []];
}

/** Text and axes take the `color` of the picture, or of the page around it. */
export function drawChart({ title, panels, notes, ...chart }: Chart, canvas: Canvas): SVGElement {
  const { document } = canvas;
  const widths = chart.widths ?? evenColumns(columnsFor(panels.length));
  const columns = widths.length;
  const natural = columns === 1 ? 540 : columns === 2 ? 380 : columns === 3 ? 320 : 270;
  const width = canvas.width ?? columns * natural;
  const sum = (count: number): number => widths.slice(0, count).reduce((all, one) => all + one, 0);
  const edge = (column: number): number => Math.round((width * sum(column)) / sum(columns));
  const panelHeight = canvas.panelHeight ?? Math.max(240, Math.min(340, 0.8 * natural));
  const bottom = Math.ceil(panels.length / columns) * panelHeight;
  const letters = Math.floor((width - 2 * PADDING) / (0.9 * LETTER_WIDTH));
  const lines = notes.flatMap((note) => wrapped(note, letters));
  const height = bottom + lines.length * LINE_HEIGHT + PADDING;

  const picture = shape(document, "svg", {
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    role: "img",
    "aria-label": title,
    fill: "currentColor",
    "font-family": "Helvetica, Arial, sans-serif",
    "font-size": FONT_SIZE + 1,
  });
  const hasKeys = panels.some((panel) => panel?.keys?.length);
  panels.forEach((panel, at) => {
    const [x, y] = [edge(at % columns), Math.floor(at / columns) * panelHeight];
    const box = { x, y, width: edge((at % columns) + 1) - x, height: panelHeight };
    if (panel) picture.append(drawPanel(document, panel, box, hasKeys));
  });
  lines.forEach((line, at) => {
    const place = { x: PADDING, y: bottom + (at + 1) * LINE_HEIGHT - 2 };
    const look = { "font-size": FONT_SIZE - 1, opacity: 0.7 };
    picture.append(shape(document, "text", { ...place, ...look }, line));
  });
  return picture;
}

/** Dark on white, for a file, whatever shows it. */
export function darkOnWhite(picture: SVGElement): SVGElement {
  picture.setAttribute("color", "#1a1a1a");
  const ground = { width: "100%", height: "100%", fill: "#fff" };
  picture.prepend(shape(picture.ownerDocument, "rect", ground));
  return picture;
}
