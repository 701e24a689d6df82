//! Single paths that reach a target: no clique of links may need more airtime than it leaves.
//!
//! Each clique has a cost that grows steeply with its airtime, and airtime anywhere has a cost of its
//! own. In each sweep every router moves to its cheapest path if that lowers the total, and then the
//! cliques that have become heavy are added. Going no further than the target keeps the paths short,
//! which matters under summed interference, where all airtime is in someone's way.

mod state;

use airtime_conflict::{Interference, Link, LinkId, Model, candidate_links};
use airtime_radio::{Mbps, NodeId, Radio, Signals};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use self::state::State;
use crate::cliques::CliqueFinder;
use crate::route::check_gateways;
use crate::shortest::Forest;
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
    let all = Interference::new(signals, candidate_links(radio, signals, gateways), interference)
        .map_err(RoutingError::from)?;
    let forest = Forest::shortest(signals.node_count(), all.links(), gateways);
    let (candidates, detours, mut paths) = shortlist(&all, &forest)?;
    let links = candidates.links();
    let touchy = |link: &Link| {
        let mut link = *link;
        link.tolerance.0 *= CROWD_SHARE;
        link
    };
    let crowded = Interference::new(signals, links.iter().map(touchy).collect(), interference)
        .map_err(RoutingError::from)?;
    let mut finders = vec![(CliqueFinder::new(&candidates, detours.clone()), 1.0)];
    if interference.model == Model::Summed {
        finders.push((CliqueFinder::new(&crowded, detours), CROWD_OVERLAP.recip()));
    }
    let noise = radio.noise.to_milliwatts().0;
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

type Shortlist = (Interference, Vec<f64>, Vec<Vec<LinkId>>);

/// The links worth considering, their detours, and the shortest paths over them.
fn shortlist(all: &Interference, forest: &Forest) -> Result<Shortlist, RoutingError> {
    let (links, detours) = (all.links(), forest.detours(all.links()));
    let is_in_forest =
        |id: usize| forest.links_above(links[id].to, links).next() == Some(LinkId(id as u32));
    let mut ranked: Vec<usize> = (0..links.len()).filter(|&id| detours[id].is_finite()).collect();
    ranked.sort_by_key(|&id| (links[id].to, !is_in_forest(id), detours[id].to_bits()));
    let kept: Vec<usize> = ranked
        .chunk_by(|&a, &b| links[a].to == links[b].to)
        .flat_map(|into| into.iter().take(LINKS_PER_ROUTER))
        .copied()
        .collect();
    let mut renamed = vec![LinkId(0); links.len()];
    kept.iter().zip((0..).map(LinkId)).for_each(|(&id, name)| renamed[id] = name);
    let path = |router| {
        let mut path: Vec<LinkId> =
            forest.links_above(router, links).map(|link| renamed[link.index()]).collect();
        path.reverse();
        path
    };
    let candidates = Interference::new(
        all.signals(),
        kept.iter().map(|&id| links[id]).collect(),
        all.settings(),
    )?;
    Ok((
        candidates,
        kept.iter().map(|&id| detours[id]).collect(),
        forest.routers().map(path).collect(),
    ))
}
