// Counts how often each whole number occurs in some of the entries, over blocks of replicates.

struct Shape {
  tasks: u32,
  entries: u32,
}

// One block and entry. Value v has the bin `zero + v`, in arithmetic that wraps around.
struct Task {
  firstReplicate: u32,
  replicates: u32,
  entry: u32,
  zero: u32,
}

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<storage, read> samples: array<u32>;
@group(0) @binding(2) var<storage, read> tasks: array<Task>;
@group(0) @binding(3) var<storage, read_write> bins: array<atomic<u32>>;

@compute @workgroup_size(${workgroupSize})
fn main(@builtin(global_invocation_id) invocation: vec3u) {
  if (invocation.x >= shape.tasks) {
    return;
  }
  let task = tasks[invocation.x];
  // A count that hardly changes would have every block queue for one bin, so runs are added whole.
  var value = samples[task.firstReplicate * shape.entries + task.entry];
  var run = 0u;
  for (var replicate = task.firstReplicate; replicate < task.firstReplicate + task.replicates; replicate++) {
    let next = samples[replicate * shape.entries + task.entry];
    if (next != value) {
      atomicAdd(&bins[task.zero + value], run);
      value = next;
      run = 0u;
    }
    run++;
  }
  atomicAdd(&bins[task.zero + value], run);
}
