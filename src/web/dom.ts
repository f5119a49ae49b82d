// The page is built from elements and text nodes, never from markup, so users' text stays text.

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** It scrolls sideways where it is wider than the page. A short row's last cell fills it. */
export function table(caption: string, head: string[], rows: string[][]): HTMLElement {
  const rowOf = ([name, ...cells]: string[]): HTMLElement => {
    const rest = cells.length === 1 ? { colSpan: head.length - 1, className: "remark" } : {};
    const data = cells.map((text) => element("td", rest, text));
    return element("tr", {}, element("th", { scope: "row" }, name), ...data);
  };
  const titles = element("tr", {}, ...head.map((text) => element("th", { scope: "col" }, text)));
  const parts = [
    element("caption", {}, caption),
    element("thead", {}, titles),
    element("tbody", {}, ...rows.map(rowOf)),
  ];
  const frame = { className: "scrolls", tabIndex: 0, role: "group", ariaLabel: caption };
  return element("div", frame, element("table", {}, ...parts));
}

export function download(fileName: string, pieces: Iterable<string>): void {
  const href = URL.createObjectURL(new Blob([...pieces]));
  element("a", { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Calls `act` once the calls have paused for this long. */
export function afterPause(milliseconds: number, act: () => void): () => void {
  let timer: number | undefined;
  return () => {
    clearTimeout(timer);
    timer = window.setTimeout(act, milliseconds);
  };
}
