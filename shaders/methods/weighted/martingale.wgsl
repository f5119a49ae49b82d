// Martingale control variates: the accounts that the direct method keeps for them. `PanelWeights` in
// src/methods/weighted/martingale/definition.ts gives the formula and the layout of the weights.

// By reaction: its firings in the present panel, and those less the integral of its propensity.
@kept var<private> firingsInPanel: Firings;
@kept var<private> martingales: Rates;

fn compensate(rates: Rates, duration: f32) {
  #each reaction ${reactionCount}
    martingales[reaction] -= rates[reaction] * duration;
  #endeach
}

fn countFiring(chosen: u32) {
  #each reaction ${reactionCount}
    firingsInPanel[reaction] += i32(chosen == reaction);
    martingales[reaction] += f32(chosen == reaction);
  #endeach
}

#if ${hasControls}
@group(0) @binding(7) var<storage, read> weights: array<u32>;

// At the start of the present panel.
@kept var<private> inputs: array<f32, ${inputCount}>;
// By entry, the control so far.
@kept var<private> totals: array<f32, ${entryCount}>;
@kept var<private> edgesPassed: u32;

fn weightAt(at: u32) -> f32 {
  return bitcast<f32>(weights[at]);
}

fn huber(argument: f32) -> f32 {
  let slope = clamp(argument, -1.0, 1.0);
  return slope * (argument - 0.5 * slope);
}

// As in src/numerics/huber.ts. Far from its knots the function is straight, and f32 could not show that.
fn ridgeNoise(argument: f32, step: f32, scale: f32, moved: f32, excess: f32) -> f32 {
  let near = clamp(argument, -1.0 - step, 1.0 + step);
  let above = huber(near + step);
  let below = huber(near - step);
  let perStep = scale / step;
  return 0.5 * perStep * ((above - below) * moved + perStep * (above + below - 2.0 * huber(near)) * excess);
}

// The weights from `start` on are those of the last `entries` entries.
fn addToTotals(noise: f32, start: u32, entries: u32) {
  let first = ${entryCount}u - entries;
  #few entry ${entryCount}
    if (entry >= first) {
      totals[entry] += noise * weightAt(start + entry - first);
    }
  #endfew
}

fn addPanel(panel: u32) {
  var at = weights[3u * panel];
  let entries = weights[3u * panel + 1u];
  #over order
    addToTotals(martingales[reaction], at + source * entries, entries);
  #endover
  at += REACTIONS * entries;
  for (var directions = weights[3u * panel + 2u]; directions > 0u; directions--) {
    var position = 0.0;
    #each input ${inputCount}
      position += weightAt(at + input) * inputs[input];
    #endeach
    at += ${inputCount}u;
    var moved = 0.0;
    var steadyMove = 0.0;
    var expected = 0.0;
    #over order
      let jump = weightAt(at + source);
      let steadyJump = f32(isSteady) * jump;
      moved += jump * martingales[reaction];
      steadyMove += steadyJump * martingales[reaction];
      expected += steadyJump * jump * (f32(firingsInPanel[reaction]) - martingales[reaction]);
    #endover
    let excess = steadyMove * steadyMove - expected;
    var ridges = u32(weightAt(at + REACTIONS));
    for (at += REACTIONS + 1u; ridges > 0u; ridges--) {
      let scale = weightAt(at + 1u);
      let noise = ridgeNoise(weightAt(at) + scale * position, weightAt(at + 2u), scale, moved, excess);
      addToTotals(noise, at + 3u, entries);
      at += 3u + entries;
    }
  }
  #each observable ${keptCount}
    path.variables[${firstKept}u + observable] = totals[${entryCount}u - entries + observable];
  #endeach
}
#endif

// Ends a panel and begins the next.
fn passEdge() {
  #if ${hasControls}
  if (edgesPassed > 0u) {
    addPanel(edgesPassed - 1u);
  }
  edgesPassed++;
  inputs = inputsOf(path);
  #else
  #over order
    path.variables[${firstKept} + source] = martingales[reaction];
    path.variables[${firstKept} + ${reactionCount} + source] = f32(firingsInPanel[reaction]);
  #endover
  #endif
  firingsInPanel = Firings();
  martingales = Rates();
}
