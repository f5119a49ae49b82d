// Copies the samples of some blocks at some outputs into one run of words, for the host to read.

struct Shape {
  tasks: u32,
  // The words of one sample, and those from one replicate's sample to the next one's.
  words: u32,
  stride: u32,
}

struct Task {
  source: u32,
  destination: u32,
  replicates: u32,
}

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<storage, read> samples: array<u32>;
@group(0) @binding(2) var<storage, read> tasks: array<Task>;
@group(0) @binding(3) var<storage, read_write> gathered: array<u32>;

@compute @workgroup_size(${workgroupSize})
fn main(@builtin(global_invocation_id) invocation: vec3u) {
  if (invocation.x >= shape.tasks * shape.words) {
    return;
  }
  let task = tasks[invocation.x / shape.words];
  let word = invocation.x % shape.words;
  for (var replicate = 0u; replicate < task.replicates; replicate++) {
    gathered[task.destination + replicate * shape.words + word] = samples[task.source + replicate * shape.stride + word];
  }
}
