// Counts how often each whole number occurs in some of the entries, over blocks of replicates.

struct Shape {
  errands: u32,
  cells: u32,
}

// One block and entry. Value v has the bin `zero + v`, in arithmetic that wraps around.
struct Errand {
  firstUnit: u32,
  units: u32,
  cell: u32,
  zero: u32,
}

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<storage, read> samples: array<u32>;
@group(0) @binding(2) var<storage, read> errands: array<Errand>;
@group(0) @binding(3) var<storage, read_write> bins: array<atomic<u32>>;

@compute @workgroup_size(${workgroupSize})
fn main(@builtin(global_invocation_id) invocation: vec3u) {
  if (invocation.x >= shape.errands) {
    return;
  }
  let errand = errands[invocation.x];
  // A count that hardly changes would have every block queue for one bin, so runs are added whole.
  var value = samples[errand.firstUnit * shape.cells + errand.cell];
  var run = 0u;
  for (var unit = errand.firstUnit; unit < errand.firstUnit + errand.units; unit++) {
    let next = samples[unit * shape.cells + errand.cell];
    if (next != value) {
      atomicAdd(&bins[errand.zero + value], run);
      value = next;
      run = 0u;
    }
    run++;
  }
  atomicAdd(&bins[errand.zero + value], run);
}
