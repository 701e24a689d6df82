//! Positions for nodes that have none: each source with its routes as a tree, one ring per hop.

use std::f64::consts::TAU;

const RING: f64 = 100.0;

/// A node hangs from the one before it on the first path that reaches it.
pub(crate) fn by_routes(count: usize, paths: &[Vec<usize>]) -> Vec<[f64; 2]> {
    // Parents come before their children in `order`.
    let mut order = Vec::new();
    let mut parents = vec![None; count];
    let mut seen = vec![false; count];
    for path in paths {
        for (hop, &node) in path.iter().enumerate().filter(|(_, node)| **node < count) {
            if !std::mem::replace(&mut seen[node], true) {
                parents[node] = hop.checked_sub(1).map(|before| path[before]);
                order.push(node);
            }
        }
    }
    let mut leaves = vec![0.0f64; count];
    for &node in order.iter().rev() {
        leaves[node] = leaves[node].max(1.0);
        if let Some(parent) = parents[node] {
            leaves[parent] += leaves[node];
        }
    }

    // Each node owns an arc of its tree's circle, which its children share by their leaves.
    let mut roots = Vec::new();
    let mut trees = vec![0; count];
    let mut depths = vec![0.0; count];
    let mut free = vec![0.0; count];
    let mut polar = vec![0.0; count];
    for &node in &order {
        let Some(parent) = parents[node] else {
            trees[node] = roots.len();
            roots.push(node);
            continue;
        };
        trees[node] = trees[parent];
        depths[node] = depths[parent] + 1.0;
        free[node] = free[parent];
        polar[node] = TAU * (free[node] + leaves[node] / 2.0) / leaves[roots[trees[node]]];
        free[parent] += leaves[node];
    }
    let side = RING * (2.0 * depths.iter().copied().fold(0.0, f64::max) + 0.5);
    let across = (2.0 * roots.len() as f64).sqrt().ceil().max(1.0) as usize;
    let below = -side * (roots.len().div_ceil(across) as f64 - 0.4);
    let mut alone = 0;
    let place = |node: usize| {
        if !seen[node] {
            alone += 1;
            return [RING * ((alone - 1) % 20) as f64, below - RING * ((alone - 1) / 20) as f64];
        }
        let (sine, cosine) = polar[node].sin_cos();
        let radius = RING * depths[node];
        let column = (trees[node] % across) as f64;
        let row = (trees[node] / across) as f64;
        [side * column + radius * cosine, radius * sine - side * row]
    };
    (0..count).map(place).collect()
}
