//! The usual rule, which is the plan to beat and where a search begins.
//!
//! Relays are linked outward from the gateways, each on its path of least time. Then each node that cannot relay
//! takes the strongest that has room. A link has its loudest radios, and of the channels that those can take, the
//! one on which it hears the least traffic. Sectors stand evenly apart.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use airtime_radio::NodeId;
use ordered_float::OrderedFloat;

use super::earlier::Earlier;
use super::forest::Forest;
use super::paths::{Paths, hops_along, shortest};
use super::state::{Layout, Routes};
use super::wiring::{Joint, Pose, Wiring};
use crate::site::{DialSet, Direction, Hop, Site, Steering, members};

/// Sectors stand evenly apart if together they cover so many degrees. Others point at their first peer.
const ALL_ROUND: f64 = 240.0;

/// With an `earlier` plan, whatever that has and can still be built goes first.
pub(crate) fn by_rule<'a>(site: &'a Site, earlier: Option<&Earlier>) -> Layout<'a> {
    // Links that each take a channel of their own can use up the radios that others need.
    let frugal = Rule { site, earlier, traffic: None }.layout();
    let layout = Rule { site, earlier, traffic: Some(&frugal.wiring) }.layout();
    if frugal.unserved() < layout.unserved() { frugal } else { layout }
}

struct Rule<'a, 'e> {
    site: &'a Site,
    earlier: Option<&'e Earlier>,
    /// A layout that shows what each link will carry. With none, a link takes the first channel.
    traffic: Option<&'e Wiring<'a>>,
}

/// One way to put up a link.
#[derive(Clone, Copy)]
struct Choice {
    joint: Joint,
    axes: [Direction; 2],
    dials: DialSet,
}

impl<'a> Rule<'a, '_> {
    fn layout(&self) -> Layout<'a> {
        let mut wiring = Wiring::new(self.site);
        let branches = match self.earlier {
            _ if !self.site.demand.is_of_routers() => None,
            Some(earlier) => earlier.branches(self.site),
            None => Some(vec![None; self.site.stock.node_count()]),
        };
        let routes = match branches {
            Some(branches) => Routes::Forest(self.grow(&mut wiring, &branches)),
            None => Routes::Paths(self.lay(&mut wiring)),
        };
        let mut layout = Layout { wiring, routes };
        layout.keep();
        layout
    }

    /// `earlier` has each node's hop from its parent in the start.
    fn grow(&self, wiring: &mut Wiring, earlier: &[Option<Hop>]) -> Forest {
        let site = self.site;
        let mut forest = Forest::new(site);
        let mut heap = BinaryHeap::new();
        let offer = |heap: &mut BinaryHeap<_>, node: NodeId, depth: f64| {
            for &hop in site.hops_from[node.index()].iter().filter(|_| site.demand.forwards(node)) {
                let child = site.pairs.ends(hop)[1];
                let Some(time) = site.time_from_parent(hop) else { continue };
                let loudest =
                    site.pairs.pair(hop.pair()).ways.first().map_or(0.0, |way| way.loudest());
                let (stage, rank) = match site.demand.forwards(child) {
                    _ if earlier[child.index()] == Some(hop) => (0, depth + time),
                    true => (1, depth + time),
                    false => (2, -f64::from(self.loudest_shared(hop).unwrap_or(loudest - 100.0))),
                };
                let order = [rank, -f64::from(loudest), depth + time].map(OrderedFloat);
                heap.push(Reverse((stage, order, hop)));
            }
        };
        site.demand.gateways.iter().for_each(|&gateway| offer(&mut heap, gateway, 0.0));
        while let Some(Reverse((_, [.., OrderedFloat(depth)], hop))) = heap.pop() {
            let child = site.pairs.ends(hop)[1];
            let has_use =
                site.demand.forwards(child) || site.demand.of_routers[child.index()] != [0.0; 2];
            if has_use && !forest.has(site, child) && self.join(wiring, hop.pair(), site.needs(hop))
            {
                forest.adopt(wiring, hop);
                offer(&mut heap, child, depth);
            }
        }
        forest.prune(wiring);
        forest
    }

    /// The signal from a radio that can have many peers, or none for a wire.
    fn loudest_shared(&self, hop: Hop) -> Option<f32> {
        let pair = self.site.pairs.pair(hop.pair());
        let mut ways = pair.ways.iter();
        let shared = ways.find(|way| self.site.stock.kits[way.kits[hop.side()] as usize].peers > 1);
        pair.wire.map(|_| 0.0).or(shared.map(|way| way.loudest()))
    }

    /// The flows of the start come first, and then the shortest.
    fn lay(&self, wiring: &mut Wiring) -> Paths {
        let site = self.site;
        let hops_of = |flow: usize| {
            let earlier = self.earlier.and_then(|earlier| earlier.paths[flow].clone());
            let is_new = earlier.is_none();
            let hops = match &site.demand.paths {
                Some(given) => hops_along(site, &given[flow]),
                None => earlier.or_else(|| shortest(site, flow, |_| 1.0)),
            };
            Some((is_new, hops?, flow))
        };
        let mut flows: Vec<_> = (0..site.demand.flows.len()).filter_map(hops_of).collect();
        flows.sort_by_key(|(is_new, hops, _)| (*is_new, hops.len()));
        let mut paths = Paths::new(site);
        for (_, hops, flow) in flows {
            match paths
                .serve(wiring, flow, hops, |wiring, pair, needs| self.join(wiring, pair, needs))
            {
                Ok(()) => wiring.keep(),
                Err(_) => wiring.undo(),
            }
        }
        paths
    }

    /// Returns whether it could. It changes no other link, and nothing if it could not.
    fn join(&self, wiring: &mut Wiring, pair: u32, needs: [bool; 2]) -> bool {
        if self.site.pairs.pair(pair).wire.is_some() {
            return true;
        }
        let choices = self.choices(wiring, pair, needs);
        let earlier = self.earlier.and_then(|earlier| earlier.joint(pair));
        let tunings = match choices.iter().find(|choice| Some(choice.joint) == earlier) {
            Some(&choice) => self.tunings(&[choice]),
            None => self.tunings(&self.loudest(wiring, pair, choices)),
        };
        let rank = |&(choice, dial): &(Choice, u8)| {
            let was = |radio| self.earlier?.pose(radio).map(|pose| pose.dial);
            let retuned =
                choice.joint.radios.iter().filter(|&&it| was(it).is_some_and(|was| was != dial));
            let used = self.traffic.map_or(0.0, |traffic| heard(wiring, traffic, choice, dial));
            (retuned.count(), OrderedFloat(used), dial)
        };
        let Some((choice, dial)) = tunings.into_iter().min_by_key(rank) else { return false };
        for (radio, axis) in choice.joint.radios.into_iter().zip(choice.axes) {
            wiring.set_pose(radio, Some(Pose { dial, axis }));
        }
        wiring.link(pair, choice.joint);
        true
    }

    fn tunings(&self, choices: &[Choice]) -> Vec<(Choice, u8)> {
        let mut taken = 0;
        let mut tunings = Vec::new();
        for &choice in choices {
            tunings.extend(members(choice.dials & !taken).map(|dial| (choice, dial)));
            // With a start, it matters which of two like radios gets a dial.
            taken |= if self.earlier.is_none() { choice.dials } else { 0 };
        }
        tunings
    }

    fn choices(&self, wiring: &Wiring, pair: u32, needs: [bool; 2]) -> Vec<Choice> {
        let mut choices = Vec::new();
        for (way, place) in self.site.pairs.pair(pair).ways.iter().zip(0..) {
            let both = |one| wiring.spare(way.kits[1]).map(move |other| [one, other]);
            for radios in wiring.spare(way.kits[0]).flat_map(both).filter(|&it| wiring.may_link(it))
            {
                let dials = way.dials & wiring.open_dials(radios[0]) & wiring.open_dials(radios[1]);
                let axes = [0, 1].map(|side| self.axis(wiring, radios[side], Hop::new(pair, side)));
                if dials != 0 && wiring.is_strong(pair, way, axes, needs) {
                    choices.push(Choice { joint: Joint { way: place, radios }, axes, dials });
                }
            }
        }
        choices
    }

    /// To a whole decibel. A node that cannot relay takes a radio that others can share, if there is one.
    fn loudest(&self, wiring: &Wiring, pair: u32, mut choices: Vec<Choice>) -> Vec<Choice> {
        let (site, own) = (self.site, self.site.pairs.pair(pair));
        let is_last_hop = own.nodes.iter().any(|&node| !site.demand.forwards(node));
        let rank = |Choice { joint, axes, .. }: &Choice| {
            let way = &own.ways[usize::from(joint.way)];
            let signals = [0, 1].map(|side| wiring.signal_along(Hop::new(pair, side), way, *axes));
            let is_shared = joint.radios.iter().any(|&radio| site.stock.kit(radio).peers > 1);
            (is_last_hop && is_shared, signals[0].max(signals[1]).round() as i32)
        };
        let best = choices.iter().map(rank).max();
        choices.retain(|choice| Some(rank(choice)) == best);
        choices
    }

    fn axis(&self, wiring: &Wiring, radio: u32, hop: Hop) -> Direction {
        let kit = self.site.stock.kit(radio);
        let count = kit.radios.len() as f64;
        let spread = || {
            let place = f64::from(radio - kit.radios.start);
            let tilted = wiring.first_axis(radio, hop).elevation;
            let axis = wiring.rounded(radio, Direction::new(360.0 * place / count, tilted.into()));
            (count > 1.0 && count * kit.beamwidth >= ALL_ROUND).then_some(axis)
        };
        let earlier = || self.earlier?.pose(radio).map(|pose| pose.axis);
        let usual = || earlier().or_else(spread).filter(|_| kit.steering == Steering::Free);
        let axis = wiring.pose(radio).map(|pose| pose.axis).or_else(usual);
        axis.unwrap_or_else(|| wiring.first_axis(radio, hop))
    }
}

/// The traffic of the links on `dial` that either radio has or would hear.
fn heard(wiring: &Wiring, traffic: &Wiring, choice: Choice, dial: u8) -> f64 {
    let mut radios = Vec::from(choice.joint.radios);
    for (radio, axis) in choice.joint.radios.into_iter().zip(choice.axes) {
        let audible = wiring.site.stock.kit(radio).senses;
        wiring.visit_around(radio, Pose { dial, axis }, |other, [_, level]| {
            radios.extend((level >= audible).then_some(other));
        });
    }
    let hops = radios.into_iter().flat_map(|radio| wiring.hops(radio));
    let pairs = BTreeSet::from_iter(hops.map(|hop| hop.pair() as usize));
    let demand = |pair: usize| traffic.loads[pair].demands.iter().sum::<f64>();
    pairs.into_iter().map(|pair| demand(pair).max(wiring.site.demand.least)).sum()
}
