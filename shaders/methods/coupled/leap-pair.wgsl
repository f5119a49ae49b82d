// A fine tau path coupled to a coarse one, `partner` (Anderson and Higham 2012, algorithm 2).

const REFINEMENT = ${refinement}u;

@kept var<private> coarseRates: Rates;
// Fine leaps since the coarse leap began.
@kept var<private> phase: u32;

fn leap(length: f32) {
  if (phase == 0u) {
    coarseRates = propensitiesOf(partner);
    watchRates(partner, f32(REFINEMENT) * length);
    mayLeap(coarseRates, f32(REFINEMENT) * length);
  }
  let fineRates = propensitiesOf(path);
  if (!mayLeap(fineRates, length)) {
    return;
  }
  leapTogether(fineRates, coarseRates, length);
  endLeap(&path);
  phase++;
  if (phase == REFINEMENT) {
    phase = 0u;
    endLeap(&partner);
  }
}
