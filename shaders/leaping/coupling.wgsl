// Leaps `path` and `partner` together (Anderson and Higham 2012, algorithm 2). Both fire what their
// rates have in common; the one with the larger rate also fires the excess.

fn leapTogether(own: Rates, partners: Rates, length: f32) {
  var firings: Firings;
  var partnerFirings: Firings;
  #few reaction ${reactionCount}
    let gap = own[reaction] - partners[reaction];
    let joint = nextPoisson(min(own[reaction], partners[reaction]) * length);
    let excess = nextPoisson(abs(gap) * length);
    firings[reaction] = joint + select(0, excess, gap > 0.0);
    partnerFirings[reaction] = joint + select(excess, 0, gap > 0.0);
  #endfew
  fireAll(&path, firings);
  fireAll(&partner, partnerFirings);
}
