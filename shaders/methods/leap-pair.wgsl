// A fine tau path coupled to a coarse one, `partner` (Anderson and Higham 2012, algorithm 2).
// Both fire what their rates have in common; the one with the larger rate also fires the excess.

const REFINEMENT = ${refinement}u;

@kept var<private> coarseRates: Rates;
// Fine leaps since the coarse leap began.
@kept var<private> phase: u32;

fn leap(length: f32) {
  if (phase == 0u) {
    coarseRates = propensitiesOf(partner);
    mayLeap(coarseRates, f32(REFINEMENT) * length);
  }
  let fineRates = propensitiesOf(path);
  if (!mayLeap(fineRates, length)) {
    return;
  }
  var fine: Firings;
  var coarse: Firings;
  #few reaction ${reactionCount}
    let gap = fineRates[reaction] - coarseRates[reaction];
    let joint = nextPoisson(min(fineRates[reaction], coarseRates[reaction]) * length);
    let excess = nextPoisson(abs(gap) * length);
    fine[reaction] = joint + select(0, excess, gap > 0.0);
    coarse[reaction] = joint + select(excess, 0, gap > 0.0);
  #endfew
  fireAll(&path, fine);
  fireAll(&partner, coarse);
  endLeap(&path);
  phase++;
  if (phase == REFINEMENT) {
    phase = 0u;
    endLeap(&partner);
  }
}
