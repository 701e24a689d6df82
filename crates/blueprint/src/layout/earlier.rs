//! The plan that a search starts from, on the radios that are at hand now.

use std::collections::HashMap;

use airtime_network::Flow;
use airtime_radio::NodeId;

use super::paths::hops_along;
use super::wiring::{Joint, Pose};
use crate::plan::{Mounted, Plan, radios_of};
use crate::site::{Direction, Hop, Site, Steering, bit};

pub(crate) struct Earlier {
    /// By radio, its place in that plan.
    pub(crate) places: Vec<Option<usize>>,
    /// By radio. There is none if it was not up, or if its channel is no longer allowed.
    poses: Vec<Option<Pose>>,
    /// By pair.
    joints: HashMap<u32, Joint>,
    /// By flow, its hops, if they can all still be links.
    pub(super) paths: Vec<Option<Vec<Hop>>>,
}

impl Earlier {
    pub(crate) fn new(site: &Site, plan: &Plan) -> Self {
        let places = places(site, plan);
        let mut radios = vec![None; plan.radios.len()];
        for (place, radio) in places.iter().zip(0u32..) {
            place.iter().for_each(|&place| radios[place] = Some(radio));
        }
        let pose =
            |(place, radio): (&Option<usize>, u32)| pose_of(site, radio, &plan.radios[(*place)?]);
        let joint = |ends: [usize; 2]| {
            joint_of(site, [*radios.get(ends[0])?.as_ref()?, *radios.get(ends[1])?.as_ref()?])
        };
        Self {
            poses: places.iter().zip(0..).map(pose).collect(),
            joints: plan.links.iter().filter_map(radios_of).filter_map(joint).collect(),
            paths: paths(site, plan),
            places,
        }
    }

    #[inline]
    pub(crate) fn pose(&self, radio: u32) -> Option<Pose> {
        self.poses[radio as usize]
    }

    #[inline]
    pub(crate) fn joint(&self, pair: u32) -> Option<Joint> {
        self.joints.get(&pair).copied()
    }

    /// Whether a radio in this pose, or with none taken down, is not as it was.
    #[inline]
    pub(crate) fn is_changed(&self, radio: u32, pose: Option<Pose>) -> bool {
        pose != self.pose(radio) || pose.is_some() != self.places[radio as usize].is_some()
    }

    /// Whether a pair has a link that it had not, or had on other radios.
    #[inline]
    pub(crate) fn is_new(&self, pair: u32, joint: Option<Joint>) -> bool {
        joint.is_some() && joint != self.joint(pair)
    }

    /// Each hop from a parent, if its routes are trees from the gateways.
    pub(super) fn branches(&self, site: &Site) -> Option<Vec<Option<Hop>>> {
        let mut parents = vec![None; site.stock.node_count()];
        for (flow, hops) in site.demand.flows.iter().zip(&self.paths) {
            for &hop in hops.iter().flatten() {
                let hop = if flow.to.is_none() { hop.back() } else { hop };
                let child = site.pairs.ends(hop)[1];
                (*parents[child.index()].get_or_insert(hop) == hop).then_some(())?;
                (!site.demand.is_gateway(child)).then_some(())?;
            }
        }
        Some(parents)
    }
}

/// A radio is found by its own name, and failing that by its kind's.
fn places(site: &Site, plan: &Plan) -> Vec<Option<usize>> {
    let stock = &site.stock;
    let mut places = vec![None; stock.radio_count()];
    let mut left: Vec<usize> = (0..plan.radios.len()).collect();
    left.retain(|&place| plan.radios[place].antenna.node.index() < stock.node_count());
    for by_label in [true, false] {
        left.retain(|&place| {
            let Mounted { antenna, kind } = &plan.radios[place];
            let radios = stock.radios_at(antenna.node).zip(stock.labels_at(antenna.node));
            let mut free = radios.filter(|(radio, _)| places[*radio as usize].is_none());
            let found = free.find(|(radio, label)| match by_label {
                true => antenna.name.as_ref() == Some(label),
                false => stock.kit(*radio).antenna.name == *kind,
            });
            found.map(|(radio, _)| places[radio as usize] = Some(place)).is_none()
        });
    }
    places
}

fn pose_of(site: &Site, radio: u32, Mounted { antenna, .. }: &Mounted) -> Option<Pose> {
    let (stock, kit) = (&site.stock, site.stock.kit(radio));
    let dial = stock.dials.find(&antenna.tuning(stock.best.radio())?)?;
    let at_peer = |peer: NodeId| {
        let hop = site
            .pairs
            .hop(antenna.node, peer)
            .or(site.pairs.hop(peer, antenna.node).map(Hop::back))?;
        Some(site.pairs.pair(hop.pair()).direction_from(hop.side()))
    };
    let axis = match kit.steering {
        Steering::Fixed => kit.own_axis(),
        Steering::AtPeer => antenna.aim.and_then(at_peer).unwrap_or(Direction::of(antenna)),
        Steering::Free => Direction::of(antenna),
    };
    (kit.dials & bit(dial) != 0).then_some(Pose { dial, axis })
}

fn joint_of(site: &Site, mut radios: [u32; 2]) -> Option<(u32, Joint)> {
    radios.sort_unstable();
    let [one, other] = radios.map(|radio| site.stock.node_of(radio));
    let pair = site.pairs.hop(one, other).or(site.pairs.hop(other, one))?.pair();
    let kits = radios.map(|radio| site.stock.kit_of[radio as usize]);
    let way = site.pairs.pair(pair).ways.iter().position(|way| way.kits == kits)?;
    Some((pair, Joint { way: way as u16, radios }))
}

fn paths(site: &Site, plan: &Plan) -> Vec<Option<Vec<Hop>>> {
    let demand = &site.demand;
    let mut paths = vec![None; demand.flows.len()];
    let is_known =
        |path: &&Vec<NodeId>| path.iter().all(|node| node.index() < site.stock.node_count());
    let earlier: Vec<_> =
        plan.routes.iter().map(|route| &route.path).filter(is_known).cloned().collect();
    for (path, flow) in earlier.iter().zip(Flow::places_of(&demand.flows, &earlier)) {
        let ([first, relays @ .., last], Some(flow)) = (&path[..], flow) else { continue };
        let Flow { from, to, .. } = demand.flows[flow];
        let is_end = |end: Option<NodeId>, node: NodeId| end.is_some() || demand.is_gateway(node);
        if is_end(from, *first) && is_end(to, *last) && relays.iter().all(|&it| demand.forwards(it))
        {
            paths[flow] = hops_along(site, path);
        }
    }
    paths
}
