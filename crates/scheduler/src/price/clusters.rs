//! A true bound on the heaviest slot, which tightens for as long as it is given.
//!
//! A slot weighs no more than the heaviest slots of any clusters that its beams are cut into. The
//! clusters grow until one holds every beam, and the bound is then exact. A check of a bound takes the
//! same steps, so it gets as far in about the same time.

use rayon::prelude::*;

use super::mode_dolls::{self, TIE};
use super::searches::{Exact, Priced};
use super::sweep::clusters;
use crate::model::menu::{Menu, Mode};
use crate::{Deadline, ScheduleError};

const FIRST_CLUSTER: usize = 12;
/// So few beams are searched at once.
const FEW: usize = 32;
/// The exact search keeps tables of all pairs, and could never finish on more.
const LARGEST_CLUSTER: usize = 600;

impl Exact<Mode> for &Menu {
    fn heaviest(
        &mut self,
        weights: &[f64],
        enough: f64,
        deadline: &Deadline,
    ) -> Result<Priced<Mode>, ScheduleError> {
        Ok(heaviest(self, weights, enough, deadline))
    }

    fn bound(&mut self, weights: &[f64], deadline: &Deadline) -> Result<f64, ScheduleError> {
        Ok(heaviest(self, weights, 0.0, deadline).bound)
    }
}

/// It may stop once the bound is down to `enough`.
pub(super) fn heaviest(
    menu: &Menu,
    weights: &[f64],
    enough: f64,
    deadline: &Deadline,
) -> Priced<Mode> {
    let wires = || (0..).zip(&menu.links).filter(|(_, link)| link.is_wired()).map(|(wire, _)| wire);
    let mut weights = weights.to_vec();
    let wired: f64 = wires().map(|wire: u32| std::mem::take(&mut weights[wire as usize])).sum();
    let mut found = heaviest_wireless(menu, &weights, enough - wired, deadline);
    found.members.extend(wires().map(|wire| menu.at_top(menu.best_beam(wire), 0)));
    found.bound += wired;
    found
}

fn heaviest_wireless(
    menu: &Menu,
    weights: &[f64],
    enough: f64,
    deadline: &Deadline,
) -> Priced<Mode> {
    let is_priced = |&beam: &u32| weights[menu.beams[beam as usize].link as usize] > 0.0;
    let beams: Vec<u32> = (0..menu.beams.len() as u32).filter(is_priced).collect();
    let mut found =
        Priced { members: Vec::new(), bound: by_radios(menu, weights), is_finished: false };
    let mut size = if beams.len() <= FEW { FEW } else { FIRST_CLUSTER };
    while found.bound > enough && size <= LARGEST_CLUSTER {
        // Two clusters would take nearly as long as one, and prove much less.
        if 2 * size >= beams.len() {
            let (choices, weight) = mode_dolls::heaviest(menu, &beams, weights, deadline);
            found.members = menu.rated(&choices, |victim, source| menu.load(victim, source));
            found.bound = weight.map_or(found.bound, |weight| {
                found.bound.min(weight * TIE.powi(beams.len() as i32))
            });
            found.is_finished = weight.is_some();
            break;
        }
        let Some(bound) = by_clusters(menu, &beams, weights, size, deadline) else { break };
        found.bound = found.bound.min(bound);
        size += size / 3;
    }
    found
}

fn by_clusters(
    menu: &Menu,
    beams: &[u32],
    weights: &[f64],
    size: usize,
    deadline: &Deadline,
) -> Option<f64> {
    let clusters = clusters(menu, beams, size, deadline)?;
    let weight = |cluster: &Vec<u32>| {
        (!deadline.has_passed()).then_some(())?;
        mode_dolls::heaviest(menu, cluster, weights, deadline).1
    };
    let parts: Vec<f64> = clusters.par_iter().map(weight).collect::<Option<_>>()?;
    Some(parts.iter().sum::<f64>() * TIE.powi(size as i32))
}

/// Each radio is in one transmission at most. So count each link at whichever of its ends has
/// more priced links, and give each node its heaviest link on all its radios.
fn by_radios(menu: &Menu, weights: &[f64]) -> f64 {
    let priced = || menu.links.iter().zip(weights).filter(|(_, weight)| **weight > 0.0);
    let mut degrees = vec![0; menu.airspace.signals().node_count()];
    for node in priced().flat_map(|(link, _)| [link.from, link.to]) {
        degrees[node.index()] += 1;
    }
    let mut heaviest_at = vec![0.0f64; degrees.len()];
    for (link, &weight) in priced() {
        let end = if degrees[link.from.index()] >= degrees[link.to.index()] {
            link.from
        } else {
            link.to
        };
        heaviest_at[end.index()] = heaviest_at[end.index()].max(weight);
    }
    let nodes = (0..).map(airtime_radio::NodeId).zip(heaviest_at);
    nodes.map(|(node, weight)| weight * f64::from(menu.airspace.radios_at(node))).sum()
}
