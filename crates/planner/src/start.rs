//! An earlier answer to begin from.

use airtime_conflict::Link;
use airtime_radio::{Mbps, NodeId};
use airtime_scheduler::Slot;

/// The routes and the schedule of an earlier answer, among the nodes of this network. Whatever of them no longer
/// holds is passed over.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Start {
    /// Each path, with its traffic.
    pub paths: Vec<(Vec<NodeId>, Mbps)>,
    /// The ends of the links that the slots number, where both still exist.
    pub links: Vec<Option<[NodeId; 2]>>,
    /// The slots.
    pub slots: Vec<Slot>,
}

impl Start {
    /// A solver knows a link by its ends alone. One that is gone leads from a node to itself.
    pub(crate) fn stand_ins(&self) -> Vec<Link> {
        let ends = self.links.iter().map(|ends| ends.unwrap_or([NodeId(0); 2]));
        ends.map(|[from, to]| Link::wire(from, to, Mbps(0.0))).collect()
    }
}
