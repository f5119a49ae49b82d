// A tree of sums in a lane's state, whose leaves are the reactions. Node n is the sum of nodes 2n and
// 2n + 1, and `tree` is the word of node 0. Each sum is made afresh, and each branch is chosen by a
// number of its own, so no rate is too small.

const TREE_WORDS = 2u * REACTIONS;

fn nodeAt(tree: u32, node: u32) -> f32 {
  return bitcast<f32>(stateAt(tree + node));
}

fn setNode(tree: u32, node: u32, value: f32) {
  setState(tree + node, bitcast<i32>(value));
}

fn sumLeaves(tree: u32) {
  for (var node = REACTIONS - 1u; node > 0u; node--) {
    setNode(tree, node, nodeAt(tree, 2u * node) + nodeAt(tree, 2u * node + 1u));
  }
}

fn setLeaf(tree: u32, reaction: u32, value: f32) {
  var sum = value;
  for (var node = REACTIONS + reaction; node > 1u; node >>= 1u) {
    setNode(tree, node, sum);
    sum += nodeAt(tree, node ^ 1u);
  }
  setNode(tree, 1u, sum);
}

fn chooseLeaf(tree: u32) -> u32 {
  var node = 1u;
  while (node < REACTIONS) {
    node = 2u * node + u32(!wins(nodeAt(tree, 2u * node), nodeAt(tree, 2u * node + 1u)));
  }
  return node - REACTIONS;
}
