//! Which blocks lie on every path to another.

use std::ops::Range;

use cranelift_entity::{EntityRef, SecondaryMap};
use petgraph::algo::dominators::simple_fast;
use petgraph::graph::DiGraph;

use super::{BlockId, Function};

/// For each block, the range of a walk of the dominator tree that lies beneath it.
pub struct Dominators(SecondaryMap<BlockId, Range<usize>>);

impl Dominators {
    pub fn of(function: &Function) -> Self {
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<_> = function.blocks.keys().map(|_| graph.add_node(())).collect();
        for (id, block) in &function.blocks {
            for target in block.terminator.targets() {
                graph.add_edge(nodes[id.index()], nodes[target.index()], ());
            }
        }
        let tree = simple_fast(&graph, nodes[0]);
        let mut children = vec![Vec::new(); nodes.len()];
        for &node in &nodes {
            if let Some(parent) = tree.immediate_dominator(node) {
                children[parent.index()].push(node.index());
            }
        }

        let mut ranges = SecondaryMap::with_default(0..0);
        let (mut path, mut clock) = (vec![0], 1);
        while let Some(&block) = path.last() {
            if let Some(child) = children[block].pop() {
                ranges[BlockId::new(child)].start = clock;
                clock += 1;
                path.push(child);
            } else {
                ranges[BlockId::new(block)].end = clock;
                path.pop();
            }
        }
        Self(ranges)
    }

    pub fn dominates(&self, dominator: BlockId, block: BlockId) -> bool {
        dominator == block || self.0[dominator].contains(&self.0[block].start)
    }
}
