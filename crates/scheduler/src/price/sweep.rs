//! Orders and clusters of beams that keep those in each other's way together.

use crate::Deadline;
use crate::model::menu::{Beam, Menu};

/// How much two beams get in each other's way: 1 if they cannot both keep their top rates.
fn affinity(menu: &Menu, one: u32, other: u32) -> f64 {
    let [a, b] = [one, other].map(|beam| &menu.beams[beam as usize]);
    if a.radios.iter().any(|radio| b.radios.contains(radio)) {
        return 2.0;
    }
    if a.channel.zip(b.channel).is_some_and(|(a, b)| a != b) {
        return 0.0;
    }
    let share = |beam: &Beam, load: f64| load / menu.levels.limits[usize::from(beam.top)];
    share(a, menu.load(one, other)).max(share(b, menu.load(other, one))).min(1.0)
}

/// Cuts `beams` into exclusive groups, along a sweep that keeps its front short. Returns their order,
/// and the group of each, or `None` for a beam that can run on several channels at once.
pub(crate) fn sweep(menu: &Menu, beams: &[u32], weights: &[f64]) -> (Vec<u32>, Vec<Option<u32>>) {
    let row = |&one: &u32| beams.iter().map(|&other| affinity(menu, one, other)).collect();
    let affinities: Vec<Vec<f64>> = beams.iter().map(row).collect();
    let totals: Vec<f64> = affinities.iter().map(|row| row.iter().sum()).collect();
    let mut passed = vec![0.0; beams.len()];
    let mut waiting: Vec<usize> = (0..beams.len()).collect();
    let mut order = Vec::new();
    let mut groups = Vec::new();
    while !waiting.is_empty() {
        // The share of its affinity that the sweep has passed, and at the start the least in all.
        let progress = |place: usize| (passed[place] + 1e-9) / totals[place];
        waiting.sort_by(|&a, &b| progress(b).total_cmp(&progress(a)));
        let mut group = vec![waiting.remove(0)];
        let is_single = |place: usize| menu.are_exclusive(beams[place], beams[place]);
        let name = is_single(group[0]).then_some(order.len() as u32);
        waiting.retain(|&place| {
            let joins = name.is_some()
                && is_single(place)
                && group.iter().all(|&member| menu.are_exclusive(beams[member], beams[place]));
            group.extend(joins.then_some(place));
            !joins
        });
        let weight = |place: usize| weights[menu.beams[beams[place] as usize].link as usize];
        group.sort_by(|&a, &b| weight(b).total_cmp(&weight(a)));
        for place in group {
            for (sum, part) in passed.iter_mut().zip(&affinities[place]) {
                *sum += part;
            }
            order.push(beams[place]);
            groups.push(name);
        }
    }
    (order, groups)
}

/// Cuts `beams` into compact clusters of `size`. They do not depend on any weights, so a check of a
/// bound finds the same ones. `None` if the deadline comes first.
pub(crate) fn clusters(
    menu: &Menu,
    beams: &[u32],
    size: usize,
    deadline: &Deadline,
) -> Option<Vec<Vec<u32>>> {
    // With each beam, its affinity to the cluster at hand, and to those before it.
    let mut waiting: Vec<(u32, f64, f64)> = beams.iter().map(|&beam| (beam, 0.0, 0.0)).collect();
    let mut clusters: Vec<Vec<u32>> = Vec::new();
    while !waiting.is_empty() {
        let mut cluster = Vec::new();
        while cluster.len() < size && !waiting.is_empty() {
            (!deadline.has_passed()).then_some(())?;
            let pull = |&(_, own, earlier): &(u32, f64, f64)| {
                if cluster.is_empty() { earlier } else { own + 0.3 * earlier * own.min(1.0) }
            };
            let next = (0..waiting.len())
                .max_by(|&a, &b| pull(&waiting[a]).total_cmp(&pull(&waiting[b])))?;
            let (beam, ..) = waiting.swap_remove(next);
            for (other, own, _) in &mut waiting {
                *own += affinity(menu, beam, *other);
            }
            cluster.push(beam);
        }
        for (_, own, earlier) in &mut waiting {
            *earlier += std::mem::take(own);
        }
        clusters.push(cluster);
    }
    Some(clusters)
}
