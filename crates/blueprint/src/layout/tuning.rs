//! Changes of channel and aim that keep every rule.

use super::wiring::{Pose, Wiring};
use crate::site::{Direction, Hop, bit};

/// Narrower beams are aimed to a tenth of a degree, and others to a whole one.
const NARROW_DEGREES: f64 = 20.0;

impl Wiring<'_> {
    /// Puts a radio that is in use on `dial`. Its peers follow, and any radio that is then in the way at a node
    /// takes the dial that was left there, and so on outward: a Kempe chain. Returns whether that could be done
    /// with at most `most` radios; if not, the wiring is to be undone.
    pub(crate) fn retune(&mut self, radio: u32, dial: u8, most: usize) -> bool {
        let stock = &self.site.stock;
        let first = self.poses.changes().len();
        let mut waiting = vec![(radio, dial)];
        while let Some((radio, dial)) = waiting.pop() {
            let Some(pose) = self.pose(radio).filter(|pose| pose.dial != dial) else { continue };
            if self.poses.changes().len() - first >= most || stock.kit(radio).dials & bit(dial) == 0
            {
                return false;
            }
            self.set_pose(radio, Some(Pose { dial, ..pose }));
            waiting.extend(self.hops(radio).iter().map(|&hop| (self.receiver(hop), dial)));
            waiting.extend(self.in_the_way(radio, dial).map(|other| (other, pose.dial)));
        }
        self.poses.changes()[first..].iter().all(|&(radio, _)| self.is_in_tune(radio as u32))
    }

    /// The other radios of its node that overlap `dial`.
    pub(super) fn in_the_way(&self, radio: u32, dial: u8) -> impl Iterator<Item = u32> {
        let stock = &self.site.stock;
        let overlapping = stock.dials.overlapping(dial);
        stock.radios_at(stock.node_of(radio)).filter(move |&other| {
            other != radio && self.dial(other).is_some_and(|own| overlapping & bit(own) != 0)
        })
    }

    /// Points a radio that is in use along `axis`, as finely as an installer would.
    pub(crate) fn turn(&mut self, radio: u32, axis: Direction) {
        let axis = self.rounded(radio, axis);
        self.set_pose(radio, self.pose(radio).map(|pose| Pose { axis, ..pose }));
    }

    /// Points it at the middle of the narrowest arc that holds all its peers.
    pub(crate) fn centre(&mut self, radio: u32) {
        let toward = self.hops(radio).iter();
        let toward = toward.map(|hop| self.site.pairs.pair(hop.pair()).direction_from(hop.side()));
        let mut directions: Vec<Direction> = toward.collect();
        directions.sort_by(|a, b| a.bearing.total_cmp(&b.bearing));
        let Some(&first) = directions.first() else { return };
        let elevation =
            directions.iter().map(|it| it.elevation).sum::<f32>() / directions.len() as f32;
        directions.push(Direction { bearing: first.bearing + 360.0, ..first });
        let gaps = directions.array_windows().map(|[one, next]| [one.bearing, next.bearing]);
        let [from, to] =
            gaps.max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0]))).unwrap_or_default();
        self.turn(radio, Direction::new((from.midpoint(to) + 180.0).into(), elevation.into()));
    }

    pub(super) fn rounded(&self, radio: u32, axis: Direction) -> Direction {
        let kit = self.site.stock.kit(radio);
        let steps = if kit.beamwidth < NARROW_DEGREES { 10.0 } else { 1.0 };
        let elevation = match kit.is_tilt_open() {
            true => (f64::from(axis.elevation).clamp(-90.0, 90.0) * 10.0).round() / 10.0,
            false => -kit.antenna.tilt,
        };
        Direction::new((f64::from(axis.bearing) * steps).round() / steps, elevation)
    }

    fn is_in_tune(&self, radio: u32) -> bool {
        let Some(dial) = self.dial(radio) else { return true };
        let is_shared = |hop: &Hop| {
            let ways = &self.site.pairs.pair(hop.pair()).ways;
            self.joint(hop.pair())
                .is_some_and(|joint| ways[usize::from(joint.way)].dials & bit(dial) != 0)
                && self.dial(self.receiver(*hop)) == Some(dial)
        };
        self.in_the_way(radio, dial).next().is_none() && self.hops(radio).iter().all(is_shared)
    }
}
