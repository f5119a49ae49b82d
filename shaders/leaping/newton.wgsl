// The equation of an implicit leap, solved by Newton's method.

const SPECIES = ${speciesCount}u;

// Gauss and Jordan's elimination. Rows are swapped by `select`, so small systems stay in registers.
fn solveLinear(coefficients: array<Amounts, SPECIES>, values: Amounts) -> Amounts {
  var matrix = coefficients;
  var sides = values;
  #few pivot ${speciesCount}
    #few row ${speciesCount}
      if (row > pivot) {
        let swaps = abs(matrix[row][pivot]) > abs(matrix[pivot][pivot]);
        #each column ${speciesCount}
          let upper = matrix[pivot][column];
          matrix[pivot][column] = select(upper, matrix[row][column], swaps);
          matrix[row][column] = select(matrix[row][column], upper, swaps);
        #endeach
        let upper = sides[pivot];
        sides[pivot] = select(upper, sides[row], swaps);
        sides[row] = select(sides[row], upper, swaps);
      }
    #endfew
    let scale = 1.0 / select(matrix[pivot][pivot], 0x1p-24f, matrix[pivot][pivot] == 0.0);
    #each column ${speciesCount}
      matrix[pivot][column] *= scale;
    #endeach
    sides[pivot] *= scale;
    #few row ${speciesCount}
      if (row != pivot) {
        let factor = matrix[row][pivot];
        #each column ${speciesCount}
          matrix[row][column] -= factor * matrix[pivot][column];
        #endeach
        sides[row] -= factor * sides[pivot];
      }
    #endfew
  #endfew
  return sides;
}

// The firings known + length × law(y) that lead from `start` to y. They are taken along the last
// tangent, since a stiff law would magnify what little error is left in y.
fn solveImplicit(start: Amounts, known: Rates, length: f32) -> Rates {
  var guess = start;
  var firings: Rates;
  var isDone = false;
  for (var iteration = 0u; !isDone && iteration < MOST_ITERATIONS; iteration++) {
    let laws = lawsAt(path, guess);
    let derivatives = derivativesAt(path, guess);
    #each reaction ${reactionCount}
      firings[reaction] = known[reaction] + length * laws[reaction];
    #endeach
    var residual = changesBy(firings);
    var matrix: array<Amounts, SPECIES>;
    #each species ${speciesCount}
      residual[species] -= guess[species] - start[species];
      matrix[species][species] = 1.0;
    #endeach
    #over jacobian
      matrix[row][column] -= amount * length * derivatives[derivative];
    #endover

    let step = solveLinear(matrix, residual);
    #over derivativePlaces
      firings[reaction] += length * derivatives[derivative] * step[species];
    #endover
    let size = min(sizeOf(firings), 0x1p21f);
    isDone = true;
    #each species ${speciesCount}
      guess[species] += step[species] * dampingOf(guess[species], step[species], iteration);
      isDone &= hasSettled(step[species], guess[species], size);
    #endeach
  }
  demand(isDone, UNSOLVED);
  demand(sizeOf(firings) < 0x1p22f, OUT_OF_RANGE);
  return firings;
}
