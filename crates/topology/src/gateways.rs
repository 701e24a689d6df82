//! Algorithm 2: take out the oldest gateway, and put one where it most shortens the sum of hops from
//! each node to its nearest gateway.
//!
//! The paper's loop ends at the first gateway that stays. Ours ends when a whole round moves none,
//! and a tie keeps the gateway.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::time::Duration;

use airtime_deadline::Deadline;
use airtime_radio::{Dbm, NodeId, Signals};
use petgraph::graph::UnGraph;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::islands::Islands;
use crate::placement::{Placement, total_hops};
use crate::{Sites, TopologyError};

const STARTS: u64 = 10;
/// A small network is done by then, whatever the deadline.
const GRACE: Duration = Duration::from_millis(50);

/// Chooses `count` gateways, ascending, by the best of ten random starts of Algorithm 2.
///
/// Each connected island gets one, largest first, while they last.
///
/// # Errors
/// If `count` is zero or more than the nodes.
pub fn choose_gateways<N, E>(
    graph: &UnGraph<N, E>,
    count: usize,
    seed: u64,
) -> Result<Vec<NodeId>, TopologyError> {
    let sites = Sites::new(graph.node_count(), count, &[], None)?;
    let adjacent = |node| graph.neighbors(node).map(|other| NodeId(other.index() as u32)).collect();
    let neighbors: Vec<Vec<NodeId>> = graph.node_indices().map(adjacent).collect();
    let islands = Islands::of_lists(&neighbors);
    Ok(best_of_starts(&neighbors, &islands, &sites, seed, &Deadline::never()).gateways)
}

/// The gateways that [`place_gateways`] chose.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placed {
    /// Ascending.
    pub gateways: Vec<NodeId>,
    /// Whether the search ran to its end. If not, these are the best by the deadline.
    pub is_settled: bool,
}

/// [`choose_gateways`] on the pairs that hear each other above `threshold`, until the deadline.
///
/// # Errors
/// If `count` is zero or more than the nodes.
pub fn place_gateways(
    signals: &Signals,
    threshold: Dbm,
    count: usize,
    seed: u64,
    deadline: &Deadline,
) -> Result<Placed, TopologyError> {
    let sites = Sites::new(signals.node_count(), count, &[], None)?;
    Ok(place_gateways_on(signals, threshold, &sites, seed, deadline))
}

/// [`place_gateways`] on the open ones of `sites`. The result holds the fixed gateways too.
///
/// # Panics
/// If `sites` are for another number of nodes.
pub fn place_gateways_on(
    signals: &Signals,
    threshold: Dbm,
    sites: &Sites,
    seed: u64,
    deadline: &Deadline,
) -> Placed {
    let deadline = deadline.at_least(GRACE);
    let nodes = (0..signals.node_count() as u32).into_par_iter().map(NodeId);
    let list = |node| (!deadline.has_passed()).then(|| signals.mutual_neighbors(node, threshold));
    match nodes.map(list).collect::<Option<Vec<_>>>() {
        Some(neighbors) => {
            best_of_starts(&neighbors, &Islands::of_lists(&neighbors), sites, seed, &deadline)
        }
        None => Placed {
            gateways: sites.with(&random_start(
                &Islands::of_signals(signals, threshold),
                sites,
                seed,
                0,
            )),
            is_settled: false,
        },
    }
}

fn best_of_starts(
    neighbors: &[Vec<NodeId>],
    islands: &Islands,
    sites: &Sites,
    seed: u64,
    deadline: &Deadline,
) -> Placed {
    let run = |start: u64| {
        let mut chosen = random_start(islands, sites, seed, start);
        let is_settled = settle(neighbors, islands, sites, &mut chosen, deadline).is_some();
        let gateways = sites.with(&chosen);
        ((total_hops(neighbors, islands, &gateways), gateways), is_settled)
    };
    let in_time = (0..STARTS).into_par_iter().filter(|&start| start == 0 || !deadline.has_passed());
    let runs: Vec<_> = in_time.map(run).collect();
    let is_settled = runs.iter().filter(|(_, is_settled)| *is_settled).count() == STARTS as usize;
    let (_, gateways) = runs.into_iter().map(|(found, _)| found).min().unwrap_or_default();
    Placed { gateways, is_settled }
}

fn random_start(islands: &Islands, sites: &Sites, seed: u64, start: u64) -> VecDeque<NodeId> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(start);
    let mut nodes: Vec<NodeId> = sites.open().collect();
    nodes.shuffle(&mut rng);
    let mut served = vec![false; islands.node_count()];
    for &gateway in sites.fixed() {
        served[islands.of(gateway)] = true;
    }
    let (mut firsts, others): (Vec<NodeId>, Vec<NodeId>) =
        nodes.iter().partition(|&&node| !std::mem::replace(&mut served[islands.of(node)], true));
    firsts.sort_by_key(|&node| Reverse(islands.size_around(node)));
    firsts.into_iter().chain(others).take(sites.count()).collect()
}

/// Moves gateways until none gains by it. `None` if the deadline comes first.
fn settle(
    neighbors: &[Vec<NodeId>],
    islands: &Islands,
    sites: &Sites,
    oldest_first: &mut VecDeque<NodeId>,
    deadline: &Deadline,
) -> Option<()> {
    let mut placement = Placement::new(neighbors, islands, &sites.with(&*oldest_first), deadline)?;
    let mut stayed = 0;
    while stayed < oldest_first.len() {
        let old = oldest_first[0];
        placement.remove(old)?;
        let new = placement.best_site(old, |site| sites.is_open(site));
        oldest_first[0] = new;
        oldest_first.rotate_left(1);
        placement.add(new)?;
        stayed = if new == old { stayed + 1 } else { 0 };
    }
    Some(())
}
