//! Signals that follow from positions.

use std::ops::ControlFlow;

use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use crate::shadowing::Shadowing;
use crate::two_ray::TwoRay;
use crate::{Milliwatts, NodeId, Position, Radio, RadioError};

const FARTHEST_METERS: f64 = 1e9;

#[derive(Debug)]
pub(crate) struct Field {
    two_ray: TwoRay,
    shadowing: Option<Shadowing>,
    // One array per axis, so that a row of powers vectorises.
    x: Vec<f64>,
    y: Vec<f64>,
    z: Vec<f64>,
    index: RTree<GeomWithData<[f64; 2], NodeId>>,
}

/// Signals that only ever fall with distance, so that a whole area's can be bounded at once.
#[derive(Clone, Copy, Debug)]
pub struct Geometry<'a>(&'a Field);

impl Geometry<'_> {
    /// Metres east, north and up.
    #[inline]
    pub fn position(&self, node: NodeId) -> [f64; 3] {
        [&self.0.x, &self.0.y, &self.0.z].map(|axis| axis[node.index()])
    }

    /// The power between two nodes whose distance in metres has this square.
    #[inline(always)]
    pub fn power(&self, squared_distance: f64) -> Milliwatts {
        Milliwatts(self.0.two_ray.milliwatts(squared_distance))
    }
}

impl Field {
    pub(crate) fn new(
        radio: &Radio,
        sites: &[Position],
        shadowing_seed: Option<u64>,
    ) -> Result<Self, RadioError> {
        radio.validate()?;
        for (site, node) in sites.iter().zip((0..).map(NodeId)) {
            if ![site.x, site.y, site.z].iter().all(|axis| axis.abs() <= FARTHEST_METERS) {
                return Err(RadioError::BadPosition { node });
            }
        }
        let shadowing = shadowing_seed.map(|seed| Shadowing::new(radio.shadowing, seed, sites));
        Ok(Self::of(radio.two_ray(), shadowing, sites))
    }

    pub(crate) fn among(&self, nodes: &[NodeId]) -> Self {
        let site = |at: usize| Position::new(self.x[at], self.y[at], self.z[at]);
        let sites: Vec<Position> = nodes.iter().map(|node| site(node.index())).collect();
        Self::of(self.two_ray, self.shadowing.as_ref().map(|all| all.among(nodes)), &sites)
    }

    fn of(two_ray: TwoRay, shadowing: Option<Shadowing>, sites: &[Position]) -> Self {
        let point =
            |(site, node): (&Position, u32)| GeomWithData::new([site.x, site.y], NodeId(node));
        Self {
            two_ray,
            shadowing,
            x: sites.iter().map(|site| site.x).collect(),
            y: sites.iter().map(|site| site.y).collect(),
            z: sites.iter().map(|site| site.z).collect(),
            index: RTree::bulk_load(sites.iter().zip(0..).map(point).collect()),
        }
    }

    pub(crate) fn geometry(&self) -> Option<Geometry<'_>> {
        self.shadowing.is_none().then_some(Geometry(self))
    }

    pub(crate) fn node_count(&self) -> usize {
        self.x.len()
    }

    #[inline]
    pub(crate) fn power(&self, a: usize, b: usize) -> Milliwatts {
        let squared =
            squared_length(self.x[a] - self.x[b], self.y[a] - self.y[b], self.z[a] - self.z[b]);
        let gain = self.shadowing.as_ref().map_or(1.0, |shadowing| shadowing.gain(a, b));
        Milliwatts(self.two_ray.milliwatts(squared) * gain)
    }

    pub(crate) fn powers_at(&self, receiver: usize, powers: &mut [Milliwatts]) {
        let (x, y, z) = (self.x[receiver], self.y[receiver], self.z[receiver]);
        let two_ray = self.two_ray;
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                let senders = self.x.iter().zip(&self.y).zip(&self.z);
                for (power, ((east, north), up)) in powers.iter_mut().zip(senders) {
                    power.0 = two_ray.milliwatts(squared_length(east - x, north - y, up - z));
                }
            },
        );
        if let Some(shadowing) = &self.shadowing {
            for (sender, power) in powers.iter_mut().enumerate() {
                power.0 *= shadowing.gain(sender, receiver);
            }
        }
    }

    /// The other nodes that `receiver` hears at `floor` or above, in order.
    pub(crate) fn audible_at(
        &self,
        receiver: usize,
        floor: Milliwatts,
    ) -> Vec<(NodeId, Milliwatts)> {
        let mut near = Vec::with_capacity(32);
        self.visit_near(receiver, floor, |sender| near.push(sender));
        let is_heard =
            |&(sender, power): &(NodeId, _)| power >= floor && sender.index() != receiver;
        // In a crowd, a whole row is quicker than a sort.
        if 8 * near.len() > self.node_count() && self.shadowing.is_none() {
            let mut powers = vec![Milliwatts(0.0); self.node_count()];
            self.powers_at(receiver, &mut powers);
            let mut heard = Vec::with_capacity(near.len());
            heard.extend((0..).map(NodeId).zip(powers).filter(is_heard));
            return heard;
        }
        let powers = near.into_iter().map(|sender| (sender, self.power(sender.index(), receiver)));
        let mut heard: Vec<_> = powers.filter(is_heard).collect();
        heard.sort_unstable_by_key(|&(sender, _)| sender);
        heard
    }

    /// Visits every node that `node` hears at `floor` or above, and some more.
    pub(crate) fn visit_near(&self, node: usize, floor: Milliwatts, mut visit: impl FnMut(NodeId)) {
        let gain = self.shadowing.as_ref().map_or(1.0, Shadowing::largest_gain);
        let reach = self.two_ray.squared_range(floor.0.max(0.0) / gain).sqrt() + 1e-3;
        let (x, y) = (self.x[node], self.y[node]);
        let square = AABB::from_corners([x - reach, y - reach], [x + reach, y + reach]);
        let _ = self.index.locate_in_envelope_int(square, |point| {
            visit(point.data);
            ControlFlow::<()>::Continue(())
        });
    }
}

#[inline(always)]
fn squared_length(x: f64, y: f64, z: f64) -> f64 {
    x * x + y * y + z * z
}
