//! Single paths that reach a target: no clique of links may need more airtime than it leaves.
//!
//! Each clique has a cost that grows steeply with its airtime, and airtime anywhere has a cost of its
//! own. In each sweep every router moves to its cheapest path if that lowers the total, and then the
//! cliques that have become heavy are added. Going no further than the target keeps the paths short,
//! which matters under summed interference, where all airtime is in someone's way.

mod state;

use airtime_conflict::{Interference, Link, LinkId, Model, links_into};
use airtime_radio::{Mbps, NodeId, Radio, Signals};
use ordered_float::OrderedFloat;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use self::state::State;
use crate::cliques::CliqueFinder;
use crate::route::check_gateways;
use crate::shortest::{Forest, shortest_links};
use crate::{Deadline, RoutingError};

/// Only the links of least detour into each router are considered.
const LINKS_PER_ROUTER: usize = 10;
/// Under summed interference, links that take this share of each other's tolerance form a *crowd*.
/// Schedules overlap a crowd's airtime about this much.
const CROWD_SHARE: f64 = 0.15;
const CROWD_OVERLAP: f64 = 1.5;

/// Finds paths for one target after another, each time from the last, and at first from the shortest.
///
/// `try_paths` gets the paths, ordered by router, and the rate that their heaviest clique allows, which
/// may fall short of the target. It returns the next target and the deadline for reaching it, or `None`
/// to end.
///
/// # Errors
/// If there is no gateway, one is not a node, or `try_paths` fails.
pub fn balance_routes<E: From<RoutingError>>(
    radio: &Radio,
    signals: &Signals,
    gateways: &[NodeId],
    interference: airtime_conflict::Settings,
    seed: u64,
    (mut target, mut deadline): (Mbps, Deadline),
    mut try_paths: impl FnMut(Vec<Vec<NodeId>>, Mbps) -> Result<Option<(Mbps, Deadline)>, E>,
) -> Result<(), E> {
    check_gateways(gateways, signals.node_count())?;
    let Some((links, forest)) = shortlist(radio, signals, gateways, &deadline) else {
        return Ok(());
    };
    let candidates = Interference::new(signals, links, interference).map_err(RoutingError::from)?;
    let links = candidates.links();
    let touchy = |link: &Link| {
        let mut link = *link;
        link.tolerance.0 *= CROWD_SHARE;
        link
    };
    let crowded = Interference::new(signals, links.iter().map(touchy).collect(), interference)
        .map_err(RoutingError::from)?;
    let mut groups = vec![(&candidates, 1.0)];
    if interference.model == Model::Summed {
        groups.push((&crowded, CROWD_OVERLAP.recip()));
    }
    let finder = |(links, scale)| Some((CliqueFinder::new(links, &forest, &deadline)?, scale));
    let Some(finders) = groups.into_iter().map(finder).collect::<Option<Vec<_>>>() else {
        return Ok(());
    };
    let path = |router| {
        let mut path: Vec<LinkId> = forest.links_above(router, links).collect();
        path.reverse();
        path
    };
    let mut paths: Vec<Vec<LinkId>> = forest.routers().map(path).collect();
    let noise = radio.plain_noise().0;
    // A fragile link keeps a wider area quiet.
    let footprint = |link: &Link| {
        if interference.model == Model::Summed {
            (noise / link.tolerance.0).clamp(0.01, 1.0).powf(0.25)
        } else {
            1.0
        }
    };
    let mut state = State::new(links, &forest, &paths, links.iter().map(footprint).collect());
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    loop {
        let Some(heaviest) =
            state.reach(&mut paths, target.0.recip(), &finders, &mut rng, &deadline)
        else {
            return Ok(());
        };
        let nodes = |path: &Vec<LinkId>| {
            path.iter()
                .take(1)
                .map(|l| links[l.index()].from)
                .chain(path.iter().map(|l| links[l.index()].to))
                .collect()
        };
        let Some(next) = try_paths(state.best.iter().map(nodes).collect(), Mbps(heaviest.recip()))?
        else {
            return Ok(());
        };
        (target, deadline) = next;
    }
}

/// The links worth considering, and the shortest paths over them. `None` if the deadline comes first.
fn shortlist(
    radio: &Radio,
    signals: &Signals,
    gateways: &[NodeId],
    deadline: &Deadline,
) -> Option<(Vec<Link>, Forest)> {
    let nodes = signals.node_count();
    let tree = shortest_links(radio, signals, gateways);
    let forest = Forest::shortest(nodes, &tree, gateways);
    let into = |shortest: &Link| {
        (!deadline.has_passed()).then_some(())?;
        let mut links = links_into(radio, signals, shortest.to);
        links.retain(|link| forest.reaches(link.from));
        if links.len() > LINKS_PER_ROUTER {
            links.select_nth_unstable_by_key(LINKS_PER_ROUTER, |link| {
                (link.from != shortest.from, OrderedFloat(forest.detour(link)), link.from)
            });
        }
        let mut kept = links[..links.len().min(LINKS_PER_ROUTER)].to_vec();
        kept.sort_unstable_by_key(|link| link.from);
        Some(kept)
    };
    let links = tree.par_iter().map(into).collect::<Option<Vec<_>>>()?.concat();
    let forest = Forest::of_tree(nodes, &tree, &links, gateways);
    Some((links, forest))
}
