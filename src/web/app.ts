// Joins the parts of the page: any change to the settings ends the run, and starts another.
import type { DoctorResult } from "../index.js";
import { FormFields } from "./inputs/controls.js";
import { afterPause, byId } from "./dom.js";
import { Editor } from "./inputs/editor.js";
import { WorkerClient } from "./worker-client.js";
import { EnsembleView } from "./views/ensemble-view.js";
import type { WorkerUpdate, PageRequest } from "./messages.js";
import { raceViews } from "./views/race-view.js";
import { Results } from "./views/results.js";
import type { AppSettings } from "./settings.js";
import { Sliders } from "./inputs/sliders.js";

const TYPING_MILLISECONDS = 400;

function showDevices({ adapter, backend, engine }: DoctorResult): void {
  const cpu = engine === "wasm" ? "the CPU, with WebAssembly" : "the CPU";
  const note = adapter
    ? `This browser's WebGPU (${adapter.description}) is slow, so "auto" runs on ${cpu}.`
    : `This browser offers no WebGPU, so runs use ${cpu}.`;
  byId("device").textContent = backend === "gpu" ? `WebGPU: ${adapter?.description}` : note;
  byId("device").classList.toggle("note", backend !== "gpu");
}

export class App {
  private readonly worker = new WorkerClient((update, task) => this.onUpdate(update, task));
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
  private readonly controls = new FormFields((name) => {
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
    this.worker.send(this.isRead ? "run" : "read", settings);
    this.onSettings(settings);
  }

  private stop(): void {
    this.worker.send("stop", this.settings);
    this.results.end("stopped");
  }

  private onUpdate(update: WorkerUpdate, task?: PageRequest["task"]): void {
    const { results } = this;
    switch (update.type) {
      case "devices":
        return showDevices(update.devices);
      case "read":
        if (task === "run") return this.sliders.follow(update.model);
        this.editor.mark(undefined);
        this.sliders.build(update.model);
        this.controls.markRefusals(update.model);
        this.isRead = true;
        return this.start();
      case "progress":
        return results.showProgress(update.share, update.forecast);
      case "ensemble":
        return results.show(() => this.ensemble.viewsOf(update.ensemble));
      case "race":
        return results.show(() => raceViews(update.runners));
      case "done":
        return results.end("done");
      case "failed":
        this.editor.mark(update.fault.place);
        return results.end("failed", update.fault.message);
    }
  }
}
