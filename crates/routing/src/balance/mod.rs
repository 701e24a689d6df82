//! Single paths that reach a target: no clique of links may need more airtime than it leaves.
//!
//! Each clique has a cost that grows steeply with its airtime, and airtime anywhere has a cost of its
//! own. In each sweep every router moves to its cheapest path if that lowers the total, and then the
//! cliques that have become heavy are added. Going no further than the target keeps the paths short,
//! which matters under summed interference, where all airtime is in someone's way.
//!
//! With several channels a clique's airtime spreads over them, and each node's radios are a limit too.

mod shortlist;
mod state;

use airtime_conflict::{Interference, Link, LinkId, Model};
use airtime_radio::{Mbps, NodeId, Radio, Signals};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use self::shortlist::shortlist;
use self::state::{SWEEPS, State};
use crate::cliques::CliqueFinder;
use crate::route::check_gateways;
use crate::trees::{least_detour, links_along, nodes_along};
use crate::{Deadline, Mesh, RoutingError};

/// Under summed interference, links that take this share of each other's tolerance form a *crowd*.
/// Schedules overlap a crowd's airtime about this much.
const CROWD_SHARE: f64 = 0.15;
const CROWD_OVERLAP: f64 = 1.5;
/// Later sweeps are steeper, and trade much airtime elsewhere for the heaviest clique. Where the far
/// field binds that does harm, so each target after the first gets only so many.
const FEW_SWEEPS: usize = 3;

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
    first: (Mbps, Deadline),
    try_paths: impl FnMut(Vec<Vec<NodeId>>, Mbps) -> Result<Option<(Mbps, Deadline)>, E>,
) -> Result<(), E> {
    check_gateways(gateways, signals.node_count())?;
    let mut mesh = Mesh::plain(radio, signals, gateways, interference);
    let (_, shortest) = mesh.drop_unreachable();
    mesh.balance(&shortest, seed, first, try_paths)
}

impl Mesh {
    /// As [`balance_routes`], from one path for each flow. Rates are per unit of demand. With antennas
    /// cliques are only estimates, so the rate that they allow is given as infinite.
    ///
    /// # Errors
    /// Unless `start` has a path over links for each flow, or if `try_paths` fails.
    pub fn balance<E: From<RoutingError>>(
        &self,
        start: &[Vec<NodeId>],
        seed: u64,
        (mut target, mut deadline): (Mbps, Deadline),
        mut try_paths: impl FnMut(Vec<Vec<NodeId>>, Mbps) -> Result<Option<(Mbps, Deadline)>, E>,
    ) -> Result<(), E> {
        let guides = self.guides();
        let Some(links) =
            shortlist(self, &guides, start, &deadline).filter(|links| !links.is_empty())
        else {
            return Ok(());
        };
        let groups = self.rival_groups(links)?;
        let links = groups[0].0.links();
        let detour = |link: &Link| least_detour(&guides, link);
        let finders = groups
            .iter()
            .map(|(links, scale)| Some((CliqueFinder::new(links, &detour, &deadline)?, *scale)));
        let Some(finders) = finders.collect::<Option<Vec<_>>>() else { return Ok(()) };
        let paths: Option<Vec<Vec<LinkId>>> =
            start.iter().map(|path| links_along(links, path)).collect();
        let mut paths = paths
            .filter(|paths| paths.len() == self.flows.len())
            .ok_or(RoutingError::NothingReachable)?;
        let mut state = State::new(
            self,
            links,
            &paths,
            links.iter().map(|link| self.footprint(link)).collect(),
        );
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let has_far_field = self.rules.model == Model::Summed && self.channels == 1.0;
        let mut sweeps = SWEEPS;
        while let Some(heaviest) =
            state.reach(&mut paths, (target.0.recip(), sweeps), &finders, &mut rng, &deadline)
        {
            sweeps = if has_far_field { FEW_SWEEPS } else { SWEEPS };
            let allowed = Mbps(if self.has_antennas { f64::INFINITY } else { heaviest.recip() });
            let Some(next) = try_paths(
                state.best.iter().map(|path| nodes_along(links, path)).collect(),
                allowed,
            )?
            else {
                break;
            };
            (target, deadline) = next;
        }
        Ok(())
    }

    /// The conflicts among `links`, and then their crowds, each with the part of its airtime that counts.
    fn rival_groups(&self, links: Vec<Link>) -> Result<Vec<(Interference, f64)>, RoutingError> {
        let mut touchy = links.clone();
        touchy.iter_mut().for_each(|link| link.tolerance.0 *= CROWD_SHARE);
        let mut groups =
            vec![(Interference::new(&self.signals, links, self.rules)?, self.channels.recip())];
        if self.rules.model == Model::Summed {
            let crowds = Interference::new(&self.signals, touchy, self.rules)?;
            groups.push((crowds, (CROWD_OVERLAP * self.channels).recip()));
        }
        Ok(groups)
    }

    /// A fragile link keeps a wider area quiet.
    fn footprint(&self, link: &Link) -> f64 {
        let area = match self.rules.model {
            Model::Summed => {
                (self.radio.plain_noise().0 / link.tolerance.0).clamp(0.01, 1.0).powf(0.25)
            }
            _ => 1.0,
        };
        area / self.channels
    }
}
