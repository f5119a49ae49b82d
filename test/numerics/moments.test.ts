import { expect, test } from "vitest";
import {
  kurtosisOf,
  MomentTree,
  pooled,
  varianceOf,
} from "../../src/numerics/statistics/moments.js";
import { meanOf } from "../support/statistics.js";

const deviations = Array.from({ length: 77 }, (_, replicate) => (replicate * replicate) % 13);

function treeOf(first: number, end: number): MomentTree {
  const tree = new MomentTree();
  for (let replicate = first; replicate < end; replicate++)
    tree.addReplicate(replicate, [1e9 + deviations[replicate]], true);
  return tree;
}

test("moments keep their digits beside a large mean", () => {
  const mean = meanOf(deviations);
  const central = (power: number) => meanOf(deviations.map((value) => (value - mean) ** power));
  const moments = pooled(treeOf(0, 77).nodes);
  expect(moments.mean[0] - 1e9).toBeCloseTo(mean, 5);
  expect(varianceOf(moments, 0)).toBeCloseTo((central(2) * 77) / 76, 5);
  expect(kurtosisOf(moments, 0)).toBeCloseTo(central(4) / central(2) ** 2, 5);
});

test("any split of the units gives the same bits", () => {
  for (let split = 0; split <= 77; split++) {
    const tree = treeOf(split, 77);
    for (const node of treeOf(0, split).nodes) tree.addNode(node);
    expect(tree.nodes).toEqual(treeOf(0, 77).nodes);
  }
});

test("replicates that are merged in blocks round exactly as those that are merged one by one", () => {
  const valuesOf = (at: number) => Array.from({ length: 40 }, (_, k) => Math.tan(at * 40 + k));
  const [inBlocks, singly] = [new MomentTree(), new MomentTree()];
  for (let at = 3; at < 45; at++) {
    inBlocks.addReplicate(at, valuesOf(at), false);
    const alone = new MomentTree();
    alone.addReplicate(at, valuesOf(at), false);
    singly.addNode(alone.nodes[0]);
  }
  expect(inBlocks.nodes).toEqual(singly.nodes);
  expect(inBlocks.nodes.map(({ count }) => count)).toEqual([1, 4, 8, 16, 8, 4, 1]);
});
