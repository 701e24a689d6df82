//! Single paths that reach a target: no clique of links may need more airtime than it leaves.
//!
//! Each clique has a cost that grows steeply with its airtime, and airtime anywhere has a cost of its
//! own. In each sweep every router moves to its cheapest path if that lowers the total, and then the
//! cliques that have become heavy are added. Going no further than the target keeps the paths short,
//! which matters under summed interference, where all airtime is in someone's way.
//!
//! With several channels a clique's airtime spreads over them, and each node's radios are a limit too.
//! So is each wire.

pub(crate) mod shortlist;
mod state;

use airtime_conflict::{Interference, Link, LinkId, Model};
use airtime_deadline::Deadline;
use airtime_radio::{Mbps, NodeId};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use self::shortlist::shortlist;
use self::state::{SWEEPS, State};
use crate::cliques::CliqueFinder;
use crate::conflicts::Pinned;
use crate::error::RoutingError;
use crate::graph::{links_along, nodes_along};
use crate::mesh::Mesh;
use crate::sketch::allow_for_antennas;

/// Under summed interference, links that take this share of each other's tolerance form a *crowd*.
/// Schedules overlap a crowd's airtime about this much.
const CROWD_SHARE: f64 = 0.15;
const CROWD_OVERLAP: f64 = 1.5;
/// Later sweeps are steeper, and trade much airtime elsewhere for the heaviest clique. Where the far
/// field binds that does harm, so each target after the first gets only so many.
const FEW_SWEEPS: usize = 3;

impl Mesh {
    /// As [`balance_routes`](crate::balance_routes), from one path for each flow. Rates are per unit of demand. With antennas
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
        let start: &Vec<_> = &start.iter().map(|path| self.with_portals(path)).collect();
        let Some(guides) = self.guides(&deadline) else { return Ok(()) };
        let Some(links) =
            shortlist(self, &guides, start, &deadline).filter(|links| !links.is_empty())
        else {
            return Ok(());
        };
        let groups = self.rival_groups(links)?;
        let links = groups[0].0.links();
        let finders = groups
            .iter()
            .map(|(links, scale)| Some((CliqueFinder::new(links, &guides, &deadline)?, *scale)));
        let Some(finders) = finders.collect::<Option<Vec<_>>>() else { return Ok(()) };
        let paths: Option<Vec<Vec<LinkId>>> =
            start.iter().map(|path| links_along(&groups[0].0, path)).collect();
        let mut paths = paths
            .filter(|paths| paths.len() == self.task.flows.len())
            .ok_or(RoutingError::NothingReachable)?;
        let mut state = State::new(
            &self.task,
            links,
            &paths,
            links.iter().map(|link| self.footprint(link)).collect(),
        );
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let has_far_field =
            self.airspace.settings().model == Model::Summed && self.task.channels == 1.0;
        let is_estimate = !self.airspace.is_plain();
        let mut sweeps = SWEEPS;
        while let Some(heaviest) =
            state.reach(&mut paths, target.0.recip(), sweeps, &finders, &mut rng, &deadline)
        {
            sweeps = if has_far_field { FEW_SWEEPS } else { SWEEPS };
            let allowed = Mbps(if is_estimate { f64::INFINITY } else { heaviest.recip() });
            let Some(next) = try_paths(
                state
                    .best
                    .iter()
                    .map(|path| self.without_portals(nodes_along(links, path)))
                    .collect(),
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
    fn rival_groups(&self, mut links: Vec<Link>) -> Result<Vec<(Interference, f64)>, RoutingError> {
        if self.pinned != Pinned::Few {
            return Ok(vec![(self.conflicts(self.airspace.signals(), links)?, 1.0)]);
        }
        if self.loudest.is_none() {
            allow_for_antennas(&self.airspace, &mut links);
        }
        let signals = self.loudest.as_ref().unwrap_or(self.airspace.signals());
        let mut touchy = links.clone();
        for link in &mut touchy {
            link.tolerance.0 *= CROWD_SHARE;
        }
        let mut groups = vec![(
            Interference::new(signals, links, self.airspace.settings())?,
            self.task.channels.recip(),
        )];
        if self.airspace.settings().model == Model::Summed {
            let crowds = Interference::new(signals, touchy, self.airspace.settings())?;
            groups.push((crowds, (CROWD_OVERLAP * self.task.channels).recip()));
        }
        Ok(groups)
    }

    /// A fragile link keeps a wider area quiet.
    fn footprint(&self, link: &Link) -> f64 {
        let area = match self.airspace.settings().model {
            _ if link.is_wired() => 0.0,
            Model::Summed => (self.airspace.radio().plain_noise().0 / link.tolerance.0)
                .clamp(0.01, 1.0)
                .powf(0.25),
            _ => 1.0,
        };
        area / self.task.channels
    }
}
