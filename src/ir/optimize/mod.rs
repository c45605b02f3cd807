//! Makes code quicker to run, for the native engine. The interpreter runs it as it was.
//!
//! Whenever the controller or a builtin is called, memory and the count of work are what they
//! would have been. Each pass takes time in proportion to the code.

mod algebra;
mod bits;
mod blocks;
mod contacts;
mod dead;
mod footprints;
mod inline;
mod joins;
mod knowledge;
mod loops;
mod ranges;
mod selects;
mod simplify;
mod values;

use std::collections::HashMap;

use cranelift_entity::SecondaryMap;
use indexmap::IndexMap;
use rayon::prelude::*;

use self::footprints::Footprints;
use super::calls::CallGraph;
use super::verify::VerifyError;
use super::{Function, FunctionId, Value, Verified};

/// Inlining may double each function. A small project may grow more, by this many statements.
const SPARE_GROWTH: usize = 40_000;
/// The machine code of this many statements outgrows a processor's nearest caches. A function that
/// runs only once in a scan is then better short than inlined.
const LARGE_PROJECT: usize = 100_000;
/// Few enough for each function, as compile time grows with variables times blocks.
const JOIN_VARIABLES: usize = 128;

type Functions = IndexMap<FunctionId, Function>;

/// Functions that have been optimised, and verified again.
pub struct Optimized {
    functions: Functions,
    footprints: HashMap<FunctionId, Footprints>,
    depths: SecondaryMap<FunctionId, Option<u32>>,
    memory_size: usize,
}

impl Optimized {
    /// Of the roots and all that they still call. A call that can be at `depth_limit` is kept.
    pub fn new(
        code: &Verified,
        roots: &[FunctionId],
        depth_limit: u32,
    ) -> Result<Self, VerifyError> {
        let reachable: Vec<_> = code.reachable(roots.iter().copied()).into_iter().collect();
        let graph = CallGraph::of(code, &reachable);
        let size: usize = reachable.iter().map(|&id| code.functions[id].size()).sum();
        let growth = (SPARE_GROWTH / size.max(1)).max(1);

        let room = |id: FunctionId| {
            let function = &code.functions[id];
            let runs_once = graph.callers[id].len() <= 1 && !function.has_loops();
            if runs_once && size > LARGE_PROJECT { 0 } else { function.size() * growth }
        };

        let (mut done, mut footprints) = (Functions::new(), HashMap::new());
        for layer in &graph.layers {
            let improve = |&id: &FunctionId| {
                let callee = |callee| {
                    let deepest = graph.depths[id]? + graph.heights[callee]?;
                    done.get(&callee).filter(|_| deepest < depth_limit)
                };
                let function = &code.functions[id];
                let inlined = inline::calls(function, callee, room(id));
                (id, improve(inlined.as_ref().unwrap_or(function), code))
            };
            for (id, (function, found)) in layer.par_iter().map(improve).collect::<Vec<_>>() {
                done.insert(id, function);
                footprints.insert(id, found);
            }
        }

        let (mut functions, mut pending) = (Functions::new(), roots.to_vec());
        while let Some(id) = pending.pop() {
            if let Some(function) = done.swap_remove(&id) {
                pending.extend(function.callees());
                functions.insert(id, function);
            }
        }
        let all: Vec<_> = functions.values().collect();
        let sizes = all.par_iter().map(|function| code.admit(function));
        let memory_size = sizes.try_reduce(|| 0, |a, b| Ok(a.max(b)))?.max(code.memory_size());
        Ok(Self { functions, footprints, depths: graph.depths, memory_size })
    }

    pub fn functions(&self) -> &IndexMap<FunctionId, Function> {
        &self.functions
    }

    /// The most calls that can be under way when a function starts, unless recursion leads to it.
    pub fn greatest_depth(&self, function: FunctionId) -> Option<u32> {
        self.depths[function]
    }

    /// The most that a value can be where it is the dynamic part of an address, if that is known.
    pub fn greatest_distance(&self, function: FunctionId, dynamic: Value) -> Option<u32> {
        self.footprints[&function].greatest(dynamic)
    }

    /// As [`Verified::memory_size`], and no less.
    pub fn memory_size(&self) -> usize {
        self.memory_size
    }
}

fn improve(function: &Function, code: &Verified) -> (Function, Footprints) {
    let (mut function, _) = clean(function, code, 0);
    selects::replace_branches(&mut function);
    if function.has_loops() {
        let footprints;
        (function, footprints) = clean(&function, code, 0);
        loops::keep_cells_in_variables(&mut function, &footprints);
    }
    clean(&function, code, JOIN_VARIABLES)
}

fn clean(function: &Function, code: &Verified, new_variables: usize) -> (Function, Footprints) {
    let (mut function, footprints) = simplify::function(function, code, new_variables);
    blocks::tidy(&mut function);
    dead::remove(&mut function, &footprints);
    blocks::tidy(&mut function);
    (function, footprints)
}
