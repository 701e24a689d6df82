//! The radios and links of a plan in the making. Every change can be undone, and none is checked here.

use airtime_radio::NodeId;

use crate::site::{DialSet, Direction, Hop, Kit, Path, Site, Steering, Way, bit, members};
use crate::undo::Undoable;

const NOBODY: u32 = u32::MAX;

#[derive(Clone)]
pub(crate) struct Wiring<'a> {
    pub(crate) site: &'a Site,
    /// By radio. One that is not in use has none.
    pub(crate) poses: Undoable<Option<Pose>>,
    /// By pair. A wire needs none.
    pub(crate) joints: Undoable<Option<Joint>>,
    /// By pair.
    pub(crate) loads: Undoable<Load>,
    /// By radio, the hops that leave it.
    hops: Vec<Vec<Hop>>,
    /// By dial, a bit for each node that has a radio on it.
    tuned: Vec<Vec<u64>>,
    /// By dial and then node, that radio.
    radios_on: Vec<Vec<u32>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pose {
    pub(crate) dial: u8,
    pub(crate) axis: Direction,
}

/// The way that a pair's link takes, and its radio at each side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Joint {
    pub(crate) way: u16,
    pub(crate) radios: [u32; 2],
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Load {
    /// By side, in units of demand.
    pub(crate) demands: [f64; 2],
    /// Both ways. Sums of demands may not come back to exactly 0, and this does.
    pub(crate) flows: i32,
}

impl<'a> Wiring<'a> {
    pub(crate) fn new(site: &'a Site) -> Self {
        let (radios, pairs) = (site.stock.radio_count(), site.pairs.list.len());
        let (nodes, dials) = (site.stock.node_count(), site.stock.dials.list.len());
        Self {
            site,
            poses: Undoable::new(None, radios),
            joints: Undoable::new(None, pairs),
            loads: Undoable::new(Load::default(), pairs),
            hops: vec![Vec::new(); radios],
            tuned: vec![vec![0; nodes.div_ceil(64)]; dials],
            radios_on: vec![vec![NOBODY; nodes]; dials],
        }
    }

    pub(crate) fn keep(&mut self) {
        self.poses.keep();
        self.joints.keep();
        self.loads.keep();
    }

    pub(crate) fn undo(&mut self) {
        self.loads.undo();
        while let Some((pair, undone)) = self.joints.undo_last() {
            self.index_joint(pair as u32, undone, self.joints[pair]);
        }
        while let Some((radio, undone)) = self.poses.undo_last() {
            self.index_poses(radio as u32, [undone, self.poses[radio]]);
        }
    }

    #[inline(always)]
    pub(crate) fn pose(&self, radio: u32) -> Option<Pose> {
        self.poses[radio as usize]
    }

    #[inline(always)]
    pub(crate) fn dial(&self, radio: u32) -> Option<u8> {
        self.pose(radio).map(|pose| pose.dial)
    }

    #[inline(always)]
    pub(crate) fn joint(&self, pair: u32) -> Option<Joint> {
        self.joints[pair as usize]
    }

    #[inline(always)]
    pub(crate) fn hops(&self, radio: u32) -> &[Hop] {
        &self.hops[radio as usize]
    }

    /// The radio that receives on a hop of a link.
    #[inline(always)]
    pub(crate) fn receiver(&self, hop: Hop) -> u32 {
        self.joint(hop.pair()).map_or(NOBODY, |joint| joint.radios[1 - hop.side()])
    }

    #[inline(always)]
    pub(crate) fn demand(&self, hop: Hop) -> f64 {
        self.loads[hop.pair() as usize].demands[hop.side()]
    }

    pub(crate) fn radio_on(&self, node: NodeId, dial: u8) -> Option<u32> {
        Some(self.radios_on[usize::from(dial)][node.index()]).filter(|&radio| radio != NOBODY)
    }

    /// The dials that overlap none of a node's radios.
    pub(crate) fn free_dials(&self, node: NodeId) -> DialSet {
        let taken = self.site.stock.radios_at(node).filter_map(|radio| self.dial(radio));
        taken.fold(!0, |free, dial| free & !self.site.stock.dials.overlapping(dial))
    }

    /// Those on which a radio could take a link, with no other retuned.
    pub(crate) fn open_dials(&self, radio: u32) -> DialSet {
        self.dial(radio).map_or_else(|| self.free_dials(self.site.stock.node_of(radio)), bit)
    }

    pub(crate) fn set_pose(&mut self, radio: u32, pose: Option<Pose>) {
        let before = self.pose(radio);
        if before != pose {
            self.poses.set(radio as usize, pose);
            self.index_poses(radio, [before, pose]);
        }
    }

    /// Both radios have a pose.
    pub(crate) fn link(&mut self, pair: u32, joint: Joint) {
        self.joints.set(pair as usize, Some(joint));
        self.index_joint(pair, None, Some(joint));
    }

    /// Takes down a pair's link, and any radio that has no other.
    pub(crate) fn unlink(&mut self, pair: u32) {
        let Some(joint) = self.joint(pair) else { return };
        self.joints.set(pair as usize, None);
        self.index_joint(pair, Some(joint), None);
        for radio in joint.radios {
            if self.hops(radio).is_empty() {
                self.set_pose(radio, None);
            }
        }
    }

    /// Adds so many flows, with the demands along `hop` and against it. Negative ones are taken away.
    /// Returns the number that the pair then has.
    #[inline]
    pub(crate) fn add_load(&mut self, hop: Hop, demands: [f64; 2], flows: i32) -> i32 {
        let mut load = self.loads[hop.pair() as usize];
        load.flows += flows;
        for (side, more) in [hop.side(), 1 - hop.side()].into_iter().zip(demands) {
            let sum = load.demands[side] + more;
            load.demands[side] = if sum < 0.5 * self.site.demand.least { 0.0 } else { sum };
        }
        self.loads.set(hop.pair() as usize, load);
        load.flows
    }

    /// What the receiver of a link hears of its sender, in dBm between nodes.
    #[inline]
    pub(crate) fn signal(&self, hop: Hop, joint: Joint) -> f32 {
        let axes = joint.radios.map(|radio| self.pose(radio).map(|pose| pose.axis));
        let way = &self.site.pairs.pair(hop.pair()).ways[usize::from(joint.way)];
        self.signal_along(hop, way, axes.map(Option::unwrap_or_default))
    }

    /// The same, if the two radios pointed along these axes.
    #[inline]
    pub(crate) fn signal_along(&self, hop: Hop, way: &Way, axes: [Direction; 2]) -> f32 {
        let pair = self.site.pairs.pair(hop.pair());
        let loss = |side: usize| match &self.site.stock.kits[way.kits[side] as usize] {
            Kit { steering: Steering::Fixed, .. } => 0.0,
            _ if way.is_measured => 0.0,
            kit => kit.loss(axes[side], pair.direction_from(side)),
        };
        way.signals[hop.side()] - loss(0) - loss(1)
    }

    /// Visits the radios of other nodes that a radio in this pose may hear. Each comes with what it hears of
    /// that radio and what that hears of it, in dBm between nodes.
    #[inline(always)]
    pub(crate) fn visit_around(
        &self,
        radio: u32,
        pose: Pose,
        mut visit: impl FnMut(u32, [f32; 2]),
    ) {
        let kit = self.site.stock.kit(radio);
        for dial in members(self.site.stock.dials.overlapping(pose.dial)).map(usize::from) {
            let radios = &self.radios_on[dial];
            self.site.visit(kit.end.node, pose.dial, &self.tuned[dial], |node, path| {
                let other = radios[node.index()];
                visit(other, self.levels(kit, pose, other, path));
            });
        }
    }

    /// Whether both are in use, on dials that overlap.
    #[inline]
    pub(crate) fn overlap(&self, one: u32, other: u32) -> bool {
        let dials = self.dial(one).zip(self.dial(other));
        dials.is_some_and(|(one, other)| self.site.stock.dials.overlapping(one) & bit(other) != 0)
    }

    /// What `listener` hears of `talker`, if they [overlap](Self::overlap) and are in earshot.
    #[inline]
    pub(crate) fn heard(&self, talker: u32, listener: u32) -> Option<f32> {
        let (stock, pose) = (&self.site.stock, self.pose(listener)?);
        let kit = stock.kit(listener);
        let path = self.site.path(kit.end.node, stock.node_of(talker), pose.dial)?;
        Some(self.levels(kit, pose, talker, path)[1])
    }

    #[inline(always)]
    fn levels(&self, kit: &Kit, pose: Pose, other: u32, path: &Path) -> [f32; 2] {
        let theirs = self.site.stock.kit(other);
        let axis = self.pose(other).map_or(pose.axis, |pose| pose.axis);
        let losses =
            kit.loss(pose.axis, path.direction) + theirs.loss(axis, path.direction.reversed());
        let gains = kit.gain + theirs.gain - losses;
        [path.signals[0] + gains + kit.power, path.signals[1] + gains + theirs.power]
    }

    /// While channels are being swapped, a node can have two radios on one dial.
    fn index_poses(&mut self, radio: u32, poses: [Option<Pose>; 2]) {
        let node = self.site.stock.node_of(radio);
        for Pose { dial, .. } in poses.into_iter().flatten() {
            let found = self.site.stock.radios_at(node).find(|&own| self.dial(own) == Some(dial));
            self.radios_on[usize::from(dial)][node.index()] = found.unwrap_or(NOBODY);
            let (word, place) =
                (&mut self.tuned[usize::from(dial)][node.index() / 64], node.0 % 64);
            *word = *word & !(1 << place) | u64::from(found.is_some()) << place;
        }
    }

    fn index_joint(&mut self, pair: u32, before: Option<Joint>, after: Option<Joint>) {
        for radio in before.iter().flat_map(|joint| joint.radios) {
            let hops = &mut self.hops[radio as usize];
            let place = hops.iter().position(|hop| hop.pair() == pair);
            hops.swap_remove(place.expect("each link is listed at its radios"));
        }
        for (side, radio) in after.iter().flat_map(|joint| joint.radios).enumerate() {
            self.hops[radio as usize].push(Hop::new(pair, side));
        }
    }
}
