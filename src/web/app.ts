// Joins the parts of the page: any change to the settings ends the run, and starts another.
import type { DoctorResult } from "../index.js";
import { Controls } from "./controls.js";
import { afterPause, byId } from "./dom.js";
import { Editor } from "./editor.js";
import { Engine } from "./engine.js";
import { EnsembleView } from "./ensemble-view.js";
import type { News, Request } from "./messages.js";
import { raceFindings } from "./race-view.js";
import { Results } from "./results.js";
import type { AppSettings } from "./settings.js";
import { Sliders } from "./sliders.js";

const TYPING_MILLISECONDS = 400;

function showDevices({ adapter, backend }: DoctorResult): void {
  const note = adapter
    ? `This browser's WebGPU (${adapter.description}) is slow, so "auto" runs on the CPU.`
    : "This browser offers no WebGPU, so runs use the CPU.";
  byId("device").textContent = backend === "gpu" ? `WebGPU: ${adapter?.description}` : note;
  byId("device").classList.toggle("note", backend !== "gpu");
}

export class App {
  private readonly engine = new Engine((news, task) => this.hear(news, task));
  private readonly results = new Results(() => this.fileName.replace(/\.\w+$/, ""));
  private readonly ensemble = new EnsembleView(() => this.results.redraw());
  private readonly sliders = new Sliders(() => this.start());
  private readonly startAfterTyping = afterPause(TYPING_MILLISECONDS, () => this.start());
  private readonly editor = new Editor(() => {
    this.isRead = false;
    this.stop();
    this.results.begin();
    this.startAfterTyping();
  });
  private readonly controls = new Controls((name) => {
    if (name === "view") this.results.show(undefined);
    if (name === "moleculesPerUnit") this.isRead = false;
    this.start();
  });
  private fileName = "";
  /** Whether the sliders are those of the text. */
  private isRead = false;

  constructor(private readonly onSettings: (settings: AppSettings) => void) {
    byId("run").onclick = () => (this.results.state === "running" ? this.stop() : this.start());
  }

  get settings(): AppSettings {
    const { controls, editor, fileName, sliders } = this;
    return { ...controls.chosen, text: editor.text, fileName, set: sliders.set };
  }

  load(settings: AppSettings): void {
    byId("file-name").textContent = this.fileName = settings.fileName;
    this.editor.text = settings.text;
    this.controls.chosen = settings;
    this.sliders.set = settings.set;
    this.isRead = false;
    this.results.show(undefined);
    this.ensemble.reset();
    this.start();
  }

  private start(): void {
    const { settings } = this;
    this.results.begin();
    this.engine.send(this.isRead ? "run" : "read", settings);
    this.onSettings(settings);
  }

  private stop(): void {
    this.engine.send("stop", this.settings);
    this.results.end("stopped");
  }

  private hear(news: News, task?: Request["task"]): void {
    const { results } = this;
    switch (news.type) {
      case "devices":
        return showDevices(news.devices);
      case "read":
        if (task === "run") return this.sliders.follow(news.model);
        this.editor.mark(undefined);
        this.sliders.build(news.model);
        this.controls.markRefusals(news.model);
        this.isRead = true;
        return this.start();
      case "progress":
        return results.showProgress(news.share);
      case "ensemble":
        return results.show(() => this.ensemble.findingsOf(news.ensemble));
      case "race":
        return results.show(() => raceFindings(news.runners));
      case "done":
        return results.end("done");
      case "failed":
        this.editor.mark(news.fault.place);
        return results.end("failed", news.fault.message);
    }
  }
}
