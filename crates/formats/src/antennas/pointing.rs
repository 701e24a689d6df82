//! Directions that only the nodes' positions can settle: a missing azimuth, and the sign of the tilts.

use std::collections::HashSet;
use std::path::Path;

use airtime_radio::{Antenna, NodeId, Position};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::{InputError, Nodes};

/// In dB. A node is in a beam if it loses no more than this there.
const EDGE: f64 = 3.0;
/// A beam with no azimuth is tried on so many of the nearest nodes, and of the antennas at each.
const NEAREST: usize = 32;
/// Any further ones stay as they are.
const MOST_TURNED: usize = 50_000;
/// The sign of the tilts is judged by so many antennas.
const MOST_VOTES: usize = 100;
/// One sign is better than the other if it delivers this many times the power.
const CLEARLY: f64 = 1.05;

/// An antenna, and how its row gives it.
pub(super) struct Entry {
    pub(super) antenna: Antenna,
    pub(super) direction: Direction,
    /// How many like it the node has.
    pub(super) count: usize,
    pub(super) line: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Given,
    Unsaid,
    /// A plan chooses it.
    Open,
    /// At this node of the whole.
    AtLeftOut(NodeId),
}

type Tree = RTree<GeomWithData<[f64; 2], NodeId>>;

pub(super) struct Pointing<'a> {
    pub(super) path: &'a Path,
    pub(super) nodes: &'a Nodes,
    pub(super) positions: &'a [Position],
}

impl Pointing<'_> {
    /// A dish stays as it is when the site that it points at fails.
    pub(super) fn keep_lost_aims(&self, entries: &mut [Entry]) {
        let whole = self.nodes.whole().positions().unwrap_or_default();
        // How high the ground is under a node that is left out is not known.
        let is_level = self.nodes.positions() == Some(self.positions);
        for Entry { antenna, direction, .. } in entries {
            let Direction::AtLeftOut(node) = *direction else { continue };
            let (here, there) = (self.positions[antenna.node.index()], whole[node.index()]);
            antenna.azimuth = bearing(here, there);
            antenna.tilt = if is_level { -elevation(here, there) } else { antenna.tilt };
        }
    }

    /// A beam with no azimuth stays north if it finds a partner there. Any other is turned to the
    /// nearest node that serves it, or failing those to the nearest of all.
    pub(super) fn turn_unaimed(&self, entries: &mut [Entry]) {
        let is_unaimed = |it: &Entry| it.direction == Direction::Unsaid && has_front(&it.antenna);
        let unaimed: Vec<usize> =
            (0..entries.len()).filter(|&at| is_unaimed(&entries[at])).collect();
        let Some(&first) = unaimed.first() else { return };
        let mut aimed: Vec<Vec<usize>> = vec![Vec::new(); self.nodes.len()];
        for (place, entry) in entries.iter().enumerate().filter(|(_, entry)| !is_unaimed(entry)) {
            aimed[entry.antenna.node.index()].push(place);
        }
        let is_gateway = |node: &NodeId| self.nodes.gateways().binary_search(node).is_ok();
        let all = self.tree(|_| true);
        let hubs = self.tree(|node| is_gateway(node) || !aimed[node.index()].is_empty());
        let mut served = HashSet::new();
        let mut turned = Vec::new();
        for &place in unaimed.iter().take(MOST_TURNED) {
            let antenna = &entries[place].antenna;
            let (node, here) = (antenna.node, self.positions[antenna.node.index()]);
            let faces_it = |hub: &NodeId| match &aimed[hub.index()][..] {
                [] => true,
                own => own
                    .iter()
                    .take(NEAREST)
                    .any(|&at| self.covers(&entries[at].antenna, node, 2.0 * EDGE)),
            };
            let tuning = (antenna.channel, antenna.frequency_mhz.map(f64::to_bits));
            let is_free = |&other: &NodeId| !served.contains(&(node, other, tuning));
            let mut partners: Vec<NodeId> =
                nearest(&hubs, here).filter(faces_it).filter(is_free).collect();
            if partners.is_empty() || is_gateway(&node) {
                partners = nearest(&all, here).filter(is_free).collect();
            }
            let ahead = partners.iter().find(|&&other| self.covers(antenna, other, EDGE)).copied();
            let Some(partner) = ahead.or(partners.first().copied()) else { continue };
            served.insert((node, partner, tuning));
            if ahead.is_none() {
                entries[place].antenna.azimuth = bearing(here, self.positions[partner.index()]);
                turned.push([node, partner]);
            }
        }
        let example = turned.first().map(|ends| {
            let [node, partner] = ends.map(|node| self.nodes.id(node));
            format!(
                ", and {} are turned to a likely partner, such as {node:?} to {partner:?}",
                turned.len()
            )
        });
        let cause = format_args!(
            "of the beams with no azimuth, {} point north{}; give each an azimuth or an aim",
            unaimed.len() - turned.len(),
            example.unwrap_or_default()
        );
        tracing::warn!("{}", InputError::at(self.path, entries[first].line, cause));
    }

    /// Many tools write a tilt downwards as negative. That shows if the beams then miss their nodes.
    pub(super) fn judge_tilts(&self, entries: &mut [Entry], may_turn: bool) {
        let is_tilted = |it: &&Entry| {
            let Antenna { aim, tilt, pattern, .. } = &it.antenna;
            aim.is_none()
                && *tilt != 0.0
                && !pattern.is_isotropic()
                && !matches!(it.direction, Direction::AtLeftOut(_) | Direction::Open)
        };
        let mut wrong = Vec::new();
        let mut right = 0;
        for entry in entries.iter().filter(is_tilted).take(MOST_VOTES) {
            let [written, turned] = [1.0, -1.0].map(|sign| self.reach(&entry.antenna, sign));
            wrong.extend((turned > CLEARLY * written).then_some(entry));
            right += usize::from(written > CLEARLY * turned);
        }
        let upward = wrong.iter().find(|entry| entry.antenna.tilt < 0.0);
        let Some(&Entry { line, antenna, .. }) = upward.filter(|_| wrong.len() > 2 * right) else {
            return;
        };
        let outcome = match may_turn {
            true => {
                "so negative tilts are taken as downwards; head the column tilt_deg to keep them"
            }
            false => "but is kept; a tilt downwards is positive",
        };
        let cause = format_args!(
            "a tilt of {} points upward, away from the nodes, {outcome}",
            antenna.tilt
        );
        tracing::warn!("{}", InputError::at(self.path, *line, cause));
        for entry in entries.iter_mut().filter(|entry| may_turn && is_tilted(&&**entry)) {
            entry.antenna.tilt = -entry.antenna.tilt;
        }
    }

    /// The share of its power that it keeps, with its tilt times `sign`, summed over the nodes before it.
    fn reach(&self, antenna: &Antenna, sign: f64) -> f64 {
        let here = self.positions[antenna.node.index()];
        let others = (0..self.nodes.len() as u32).map(NodeId).filter(|&node| node != antenna.node);
        let kept = |node: NodeId| {
            let above = elevation(here, self.positions[node.index()]) + sign * antenna.tilt;
            10f64.powf(-antenna.pattern.loss(0.0, above).0 / 10.0)
        };
        others.filter(|&node| self.covers(antenna, node, 2.0 * EDGE)).map(kept).sum()
    }

    /// Whether it loses at most `edge` dB sideways towards `node`.
    fn covers(&self, antenna: &Antenna, node: NodeId, edge: f64) -> bool {
        let toward = |node: NodeId| {
            bearing(self.positions[antenna.node.index()], self.positions[node.index()])
        };
        let azimuth = antenna.aim.map_or(antenna.azimuth, toward);
        let across = (toward(node) - azimuth + 180.0).rem_euclid(360.0) - 180.0;
        antenna.pattern.loss(across, 0.0).0 - antenna.pattern.loss(0.0, 0.0).0 <= edge
    }

    /// One node for each spot, as a pile of them would slow every search.
    fn tree(&self, is_wanted: impl Fn(&NodeId) -> bool) -> Tree {
        let mut spots = HashSet::new();
        let points =
            self.positions.iter().zip((0..).map(NodeId)).filter(|(_, node)| is_wanted(node));
        let points = points.filter(|(at, _)| spots.insert([at.x, at.y].map(f64::to_bits)));
        RTree::bulk_load(points.map(|(at, node)| GeomWithData::new([at.x, at.y], node)).collect())
    }
}

/// Whether its azimuth matters.
pub(super) fn has_front(antenna: &Antenna) -> bool {
    let loss = |across| antenna.pattern.loss(across, 0.0).0;
    [90.0, 180.0, -90.0].into_iter().any(|across| loss(across) - loss(0.0) > EDGE)
}

fn nearest(tree: &Tree, here: Position) -> impl Iterator<Item = NodeId> {
    let others = tree.nearest_neighbor_iter([here.x, here.y]);
    others.filter(move |it| *it.geom() != [here.x, here.y]).map(|it| it.data).take(NEAREST)
}

/// In degrees, rounded so as to be the same under any maths library.
fn bearing(here: Position, there: Position) -> f64 {
    rounded((there.x - here.x).atan2(there.y - here.y)).rem_euclid(360.0)
}

fn elevation(here: Position, there: Position) -> f64 {
    rounded((there.z - here.z).atan2((there.x - here.x).hypot(there.y - here.y)))
}

fn rounded(radians: f64) -> f64 {
    (radians.to_degrees() * 1e4).round() / 1e4
}
