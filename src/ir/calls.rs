//! The call graph: how deep each function can run, and how deep it can call.

use cranelift_entity::SecondaryMap;

use super::{Code, FunctionId};

type Edges = SecondaryMap<FunctionId, Vec<FunctionId>>;
type Distances = SecondaryMap<FunctionId, Option<u32>>;

/// A distance is `None` where recursion leaves it without a bound.
pub struct CallGraph {
    /// The longest chain of calls that leads to each function.
    pub depths: Distances,
    /// The longest chain of calls that starts in each function.
    pub heights: Distances,
    /// A function's callees are in earlier layers, unless it is in the last, which has no height.
    pub layers: Vec<Vec<FunctionId>>,
    /// The function of each call of each function.
    pub callers: Edges,
}

impl CallGraph {
    /// `functions` must include all that they call.
    pub fn of(code: &Code, functions: &[FunctionId]) -> Self {
        let (mut callees, mut callers) = (Edges::new(), Edges::new());
        for &caller in functions {
            for callee in code.functions[caller].callees() {
                callees[caller].push(callee);
                callers[callee].push(caller);
            }
        }
        let heights = longest_paths(functions, &callees, &callers);
        let bounded = functions.iter().filter_map(|&id| heights[id]).max().map_or(0, |top| top + 1);
        let mut layers = vec![Vec::new(); bounded as usize + 1];
        for &id in functions {
            layers[heights[id].unwrap_or(bounded) as usize].push(id);
        }
        Self { depths: longest_paths(functions, &callers, &callees), heights, layers, callers }
    }
}

fn longest_paths(functions: &[FunctionId], before: &Edges, after: &Edges) -> Distances {
    let mut waiting = SecondaryMap::new();
    functions.iter().for_each(|&id| waiting[id] = before[id].len());
    let mut ready: Vec<_> = functions.iter().copied().filter(|&id| waiting[id] == 0).collect();
    let mut distances = Distances::new();
    while let Some(id) = ready.pop() {
        let longest = before[id].iter().filter_map(|&earlier| distances[earlier]).max();
        distances[id] = Some(longest.map_or(0, |longest| longest + 1));
        for &later in &after[id] {
            waiting[later] -= 1;
            if waiting[later] == 0 {
                ready.push(later);
            }
        }
    }
    distances
}
