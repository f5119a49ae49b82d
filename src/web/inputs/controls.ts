// The view, and the options of a run. Methods and their options are those of the catalogue.
import type { CheckResult } from "../../index.js";
import { catalogue, methodNamed } from "../../methods/index.js";
import { flagOf, type Option } from "../../options/table.js";
import { byId, element } from "../dom.js";
import { defaultFields, type AppSettings } from "../settings.js";

type Chosen = Pick<AppSettings, "view" | "fields" | "methodFields">;

/** A method that needs a step starts with one, and not with an error. */
const FIRST_STEPS = "1000";

function fieldFor(name: string, { help, kind, placeholder, fallback }: Option, value = ""): Node {
  const choices = placeholder ? kind.choices : ["on"];
  const usual = placeholder ? String(fallback ?? "") : "off";
  const input = choices
    ? element("select", { name }, new Option(usual, ""))
    : element("input", { name, placeholder: usual });
  for (const choice of choices ?? []) if (choice !== usual) input.append(new Option(choice));
  input.value = value;
  const words = flagOf(name).slice(2).replaceAll("-", " ");
  return element("label", { title: help }, words[0].toUpperCase() + words.slice(1), input);
}

export class FormFields {
  private readonly form = byId<HTMLFormElement>("controls");
  private readonly own = byId("method-options");
  private readonly method = this.field("method");

  constructor(onChange: (name: string) => void) {
    for (const family of new Set(catalogue.map((method) => method.family))) {
      const members = catalogue.filter((method) => method.family === family);
      const options = members.map(({ name }) => new Option(name, name));
      this.method.append(element("optgroup", { label: family }, ...options));
    }
    this.form.onchange = ({ target }) => {
      if (target === this.method) this.showMethod();
      this.showView();
      onChange((target as HTMLInputElement).name);
    };
  }

  get chosen(): Chosen {
    const fields = Object.keys(defaultFields).map((name) => [name, this.field(name).value]);
    const own = [...this.own.querySelectorAll<HTMLInputElement>("[name]")];
    return {
      view: this.field("view").value as AppSettings["view"],
      fields: Object.fromEntries(fields),
      methodFields: Object.fromEntries(own.map(({ name, value }) => [name, value])),
    };
  }

  set chosen({ view, fields, methodFields }: Chosen) {
    this.field("view").value = view;
    for (const name of Object.keys(defaultFields)) this.field(name).value = fields[name];
    for (const name of ["method", "backend"]) this.field(name).value ||= "auto";
    this.showMethod(methodFields);
    this.showView();
  }

  /** A method that refuses the model can still be chosen, to learn why. */
  markRefusals({ methods }: CheckResult): void {
    for (const option of this.method.querySelectorAll("option")) {
      const isRefused = methods.find(({ name }) => name === option.value)?.backends.length === 0;
      option.text = option.value + (isRefused ? " (refuses this model)" : "");
    }
  }

  private field(name: string): HTMLInputElement {
    return this.form.elements.namedItem(name) as HTMLInputElement;
  }

  private showView(): void {
    document.body.dataset.view = this.field("view").value;
  }

  private showMethod(given?: AppSettings["methodFields"]): void {
    const isAuto = this.method.value === "auto";
    const { options, summary } = methodNamed(this.method.value);
    const values = given ?? ("epsilon" in options ? {} : { steps: FIRST_STEPS });
    const entries = isAuto ? [] : Object.entries(options);
    this.own.replaceChildren(...entries.map(([name, each]) => fieldFor(name, each, values[name])));
    byId("method-summary").textContent = isAuto ? "" : summary;
  }
}
