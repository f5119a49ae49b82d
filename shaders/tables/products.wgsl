// Mass action, from a table of factors. The constant of reaction r is constant r of the parameter set.

// The reaction's law at the counts that start at the word `counts`.
fn productAt(reaction: u32, counts: u32) -> f32 {
  var rate = bitcast<f32>(parameterSets[setOfLane()].constants[reaction]);
  #each factor ${order}
    let entry = tables[${factorsStart}u + reaction * ${order}u + factor];
    rate *= f32(max(0, stateAt(counts + (entry >> 8u)) - i32(entry & 255u)));
  #endeach
  return rate;
}
