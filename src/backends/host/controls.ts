// The martingale controls of one path, in f64: what the `martingale` kernel does at the edge of a panel.
import type { Program } from "../../compiler/float64/program.js";
import type {
  MartingaleKernel,
  PanelWeights,
} from "../../methods/weighted/martingale/definition.js";
import { ridgeNoise } from "../../numerics/huber.js";
import type { Clock } from "./clock.js";

export class PathControls {
  /** By reaction: its firings in the present panel, less the integral of its propensity. */
  readonly martingales: Float64Array;
  readonly firings: Float64Array;
  /** By reaction, 1 or 0. */
  private readonly isSteady: Float64Array;
  /** The path's kept variables. */
  private readonly kept: Float64Array;
  private readonly inputPlaces: Int32Array;
  /** At the start of the present panel. */
  private readonly inputs: Float64Array;
  /** By entry, the control so far. */
  private readonly totals: Float64Array;
  private edge = 0;

  constructor(
    private readonly kernel: MartingaleKernel,
    { network, layout }: Program,
    private readonly values: Float64Array,
  ) {
    const { inputs = [], steady = [], panels = [] } = kernel.controls ?? {};
    const { variables } = network;
    const end = layout.starts.variable + variables.length;
    this.martingales = new Float64Array(network.reactions.length);
    this.firings = new Float64Array(network.reactions.length);
    this.isSteady = Float64Array.from(steady, Number);
    this.kept = values.subarray(end - variables.filter(({ isKept }) => isKept).length, end);
    this.inputPlaces = Int32Array.from(inputs, (input) => layout.placeOfSlot(input));
    this.inputs = new Float64Array(inputs.length);
    this.totals = new Float64Array(panels[0]?.entries ?? 0);
  }

  get nextEdge(): number {
    return this.edge < this.kernel.edges.length ? this.kernel.edges[this.edge] : Infinity;
  }

  reset(): void {
    this.edge = 0;
    this.martingales.fill(0);
    this.firings.fill(0);
    this.totals.fill(0);
  }

  isAtEdge(clock: Clock): boolean {
    return clock.hasReached(this.nextEdge);
  }

  /** Ends a panel and begins the next. Call it once all events at the edge have been carried out. */
  passEdge(): void {
    const { martingales, firings, kept, inputs, inputPlaces, values } = this;
    const { controls } = this.kernel;
    if (controls && this.edge > 0) this.addPanel(controls.panels[this.edge - 1]);
    for (let at = 0; !controls && at < martingales.length; at++) {
      kept[at] = martingales[at];
      kept[martingales.length + at] = firings[at];
    }
    this.edge++;
    for (let at = 0; at < martingales.length; at++) martingales[at] = firings[at] = 0;
    for (let at = 0; at < inputs.length; at++) inputs[at] = values[inputPlaces[at]];
  }

  private addPanel({ entries, directions, table }: PanelWeights): void {
    const { martingales, firings, isSteady, inputs, totals, kept } = this;
    const first = totals.length - entries;
    let at = 0;
    for (let reaction = 0; reaction < martingales.length; reaction++) {
      const martingale = martingales[reaction];
      for (let entry = first; entry < totals.length; entry++)
        totals[entry] += table[at++] * martingale;
    }
    for (let direction = 0; direction < directions; direction++) {
      let position = 0;
      let move = 0;
      let steadyMove = 0;
      let expected = 0;
      for (let input = 0; input < inputs.length; input++) position += table[at++] * inputs[input];
      for (let reaction = 0; reaction < martingales.length; reaction++) {
        const jump = table[at++];
        const steadyJump = jump * isSteady[reaction];
        move += jump * martingales[reaction];
        steadyMove += steadyJump * martingales[reaction];
        expected += steadyJump * jump * (firings[reaction] - martingales[reaction]);
      }
      const excess = steadyMove * steadyMove - expected;
      for (let ridges = table[at++] | 0; ridges > 0; ridges--) {
        const noise = ridgeNoise(
          table[at] + table[at + 1] * position,
          table[at + 2],
          table[at + 1],
          move,
          excess,
        );
        at += 3;
        for (let entry = first; entry < totals.length; entry++)
          totals[entry] += table[at++] * noise;
      }
    }
    for (let observable = 0; observable < kept.length; observable++)
      kept[observable] = totals[first + observable];
  }
}
