// A slider and a number field for each of the model's parameters.
import type { CheckResult } from "../../index.js";
import { labeller } from "../../results/display.js";
import { byId, element } from "../dom.js";
import type { AppSettings } from "../settings.js";

const MOST_SLIDERS = 200;

/** A slider runs from -1 to 1: from a tenth of the model's value to ten times it, or around 0. */
function valueAt(place: number, own: number): number {
  return place === 0 ? own : Number((own === 0 ? place : own * 10 ** place).toPrecision(3));
}

function placeOf(value: number, own: number): number {
  return own === 0 ? value : Math.log10(Math.max(value / own, 0.1));
}

function textOf(value: number): string {
  const short = Number(value.toPrecision(12));
  const size = Math.abs(short);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? short.toExponential() : String(short);
}

export class Sliders {
  private readonly sliders = new Map<string, { own: number; show(value: number): void }>();
  private moved = new Map<string, number>();

  constructor(private readonly onChange: () => void) {
    byId("reset").onclick = () => {
      this.moved.clear();
      this.change();
    };
  }

  get set(): AppSettings["set"] {
    return Object.fromEntries(this.moved);
  }

  /** For the next model that is read. */
  set set(set: AppSettings["set"]) {
    this.sliders.clear();
    this.moved = new Map(Object.entries(set));
    byId("sliders").replaceChildren();
  }

  /** A parameter stays where it was moved, unless the text now gives it another value. */
  build({ parameters, labels }: CheckResult): void {
    const label = labeller({ labels });
    const known = parameters.flatMap(({ name, value }) => (value === null ? [] : { name, value }));
    const kept = known.filter(
      ({ name, value }) => (this.sliders.get(name)?.own ?? value) === value,
    );
    const names = new Set(kept.map(({ name }) => name));
    this.moved = new Map([...this.moved].filter(([name]) => names.has(name)));
    this.sliders.clear();
    const shown = known.filter(({ name }, at) => at < MOST_SLIDERS || this.moved.has(name));
    const rest = known.length - shown.length;
    const remark = known.length === 0 ? "The model has none." : `${rest} more are in the text.`;
    byId("sliders").replaceChildren(
      ...shown.map(({ name, value }) => this.rowFor(name, label(name), value)),
      ...(known.length === 0 || rest > 0 ? [element("p", { className: "quiet" }, remark)] : []),
    );
    byId<HTMLButtonElement>("reset").disabled = this.moved.size === 0;
  }

  /** Shows the values of a run, in which parameters have followed those that they depend on. */
  follow({ parameters }: CheckResult): void {
    for (const { name, value } of parameters) {
      if (value !== null) this.sliders.get(name)?.show(value);
    }
  }

  private change(): void {
    byId<HTMLButtonElement>("reset").disabled = this.moved.size === 0;
    this.onChange();
  }

  private rowFor(name: string, label: string, own: number): HTMLElement {
    const limits = { min: "-1", max: "1", step: "0.005" };
    const range = element("input", { type: "range", ...limits, ariaLabel: label });
    const field = element("input", { type: "number", step: "any", ariaLabel: `Value of ${label}` });
    const row = element("div", { className: "slider" }, element("span", { title: name }, label));
    row.append(range, field);
    let shown = NaN;
    const show = (value: number, source?: HTMLElement): void => {
      row.classList.toggle("moved", this.moved.has(name));
      if (value === shown) return;
      shown = value;
      if (source !== range) range.valueAsNumber = placeOf(value, own);
      range.ariaValueText = field.value = textOf(value);
    };
    const move = (value: number, source: HTMLElement): void => {
      if (!Number.isFinite(value)) return void (field.value = textOf(shown));
      if (value === own) this.moved.delete(name);
      else this.moved.set(name, value);
      show(value, source);
      this.change();
    };
    range.oninput = () => move(valueAt(range.valueAsNumber, own), range);
    field.onchange = () => move(field.valueAsNumber, field);
    show(this.moved.get(name) ?? own);
    this.sliders.set(name, { own, show });
    return row;
  }
}
