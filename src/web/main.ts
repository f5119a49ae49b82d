// The page's entry: where settings come from (an example, a file, a link), and where they go.
import { decodeText, isZip } from "../formats/decode-text.js";
import { App } from "./app.js";
import { afterPause, byId, download, element } from "./dom.js";
import { archiveAsText, type OpenedFile } from "./inputs/archive.js";
import { gallery, settingsOf } from "./inputs/gallery.js";
import { fragmentOf, settingsIn } from "./link.js";
import { plainFileName } from "./settings.js";

/** Browsers limit how often the address may be replaced. */
const ADDRESS_MILLISECONDS = 400;

/** It stays until it is dismissed. */
function notify(message: string): void {
  const button = element("button", { type: "button", textContent: "Dismiss" });
  button.onclick = () => byId("notice").replaceChildren();
  byId("notice").replaceChildren(message, button);
}

/** So that reloading loses nothing. Gives false if the model does not fit into an address. */
function keepInAddress(): boolean {
  const fragment = fragmentOf(app.settings);
  history.replaceState(null, "", fragment ?? location.pathname);
  return fragment !== undefined;
}

const keepSoon = afterPause(ADDRESS_MILLISECONDS, keepInAddress);

const cards = gallery.map((example) => {
  const card = element("button", { type: "button" }, element("b", {}, example.title));
  card.append(element("span", {}, example.shows));
  card.onclick = () => app.load(settingsOf(example, app.settings.view));
  return card;
});
byId("gallery").append(...cards);

const app = new App(({ text }) => {
  cards.forEach((card, at) => (card.ariaCurrent = String(gallery[at].text === text)));
  keepSoon();
});

async function open(file: File | undefined): Promise<void> {
  if (!file) return;
  try {
    const bytes = new Uint8Array(await file.arrayBuffer());
    const { text, fileName, until, notice }: OpenedFile = isZip(bytes)
      ? archiveAsText(bytes, file.name)
      : { text: decodeText(bytes, file.name), fileName: file.name };
    const { backend } = app.settings.fields;
    const fields = { paths: "1000", backend, ...(until && { until: String(until) }) };
    app.load(settingsOf({ text, fileName: plainFileName(fileName), fields }, app.settings.view));
    if (notice) notify(notice);
  } catch (error) {
    notify((error as Error).message);
  }
}

const chooser = byId<HTMLInputElement>("file");
byId("open").onclick = () => chooser.click();
chooser.onchange = () => open(chooser.files?.[0]).then(() => (chooser.value = ""));
addEventListener("dragover", (event) => {
  if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
});
addEventListener("drop", (event) => {
  if (event.dataTransfer?.files.length) event.preventDefault();
  void open(event.dataTransfer?.files[0]);
});
byId("save").onclick = () => download(app.settings.fileName, [app.settings.text]);

const COPIED_MILLISECONDS = 1500;

/** A page that is not served securely has no clipboard. */
async function copy(button: HTMLElement, text: string, otherwise: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    return notify(otherwise);
  }
  const label = (button.dataset.label ??= button.textContent);
  button.textContent = "Copied";
  setTimeout(() => (button.textContent = label), COPIED_MILLISECONDS);
}

byId("share").onclick = () =>
  keepInAddress()
    ? copy(byId("share"), location.href, "Copy the link from the address bar.")
    : notify("This model is too large for a link. Save it, and share the file.");
byId("copy").onclick = () =>
  copy(byId("copy"), byId("command").textContent, "Select the command, and copy it.");

function followLink(): void {
  const { hash } = location;
  const linked = settingsIn(hash);
  app.load(linked ?? settingsOf(gallery[0], "ensemble"));
  if (linked || !hash) return;
  notify("The link is damaged or cut short, so this is the first example.");
}

addEventListener("hashchange", followLink);
followLink();
