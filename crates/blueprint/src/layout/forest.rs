//! Routes that form a tree from each gateway. A node's flows, down and up, all take the path of its parent.

use airtime_radio::NodeId;
use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::chance::Rng;
use super::wiring::Wiring;
use crate::site::{Hop, Site};
use crate::undo::Undoable;

/// A move may put up a chain of so many relays that had no link.
const LONGEST_CHAIN: u32 = 6;
/// How often a move makes room at the new parent by taking another child off.
const EVICTING: f64 = 0.1;

#[derive(Clone)]
pub(crate) struct Forest {
    /// By node, the hop from its parent.
    parents: Undoable<Option<Hop>>,
    /// One number: the demand that reaches a gateway.
    served: Undoable<f64>,
}

/// The flows of a node and of all below it.
#[derive(Clone, Copy)]
struct Branch {
    root: NodeId,
    /// Down and up.
    demands: [f64; 2],
    flows: i32,
}

impl Forest {
    pub(super) fn new(site: &Site) -> Self {
        Self {
            parents: Undoable::new(None, site.stock.node_count()),
            served: Undoable::new(0.0, 1),
        }
    }

    pub(super) fn keep(&mut self) {
        self.parents.keep();
        self.served.keep();
    }

    pub(super) fn undo(&mut self) {
        self.parents.undo();
        self.served.undo();
    }

    pub(super) fn served(&self) -> f64 {
        self.served[0]
    }

    pub(super) fn has(&self, site: &Site, node: NodeId) -> bool {
        self.parents[node.index()].is_some() || site.demand.is_gateway(node)
    }

    /// From the gateway to `node`.
    pub(super) fn path_to(&self, site: &Site, node: NodeId) -> Option<Vec<NodeId>> {
        let mut path: Vec<NodeId> = self.upward(site, node).collect();
        path.reverse();
        self.has(site, node).then_some(path)
    }

    /// Adds the node at the end of `hop`, whose link is up and whose start is in the forest.
    pub(super) fn adopt(&mut self, wiring: &mut Wiring, hop: Hop) {
        self.hang(wiring, Branch::of(wiring.site, wiring.site.pairs.ends(hop)[1]), hop);
    }

    /// Takes out the relays that carry nothing.
    pub(super) fn prune(&mut self, wiring: &mut Wiring) {
        for node in wiring.site.nodes() {
            let hop = self.parents[node.index()];
            if let Some(hop) = hop.filter(|hop| wiring.loads[hop.pair() as usize].flows == 0) {
                self.release(wiring, node, hop);
            }
        }
    }

    /// Gives a node another parent, or its first. Returns whether it could; if not, all is to be undone.
    pub(super) fn reparent(&mut self, wiring: &mut Wiring, node: NodeId, rng: &mut Rng) -> bool {
        let site = wiring.site;
        let Some(hop) = likely_parent(site, node, rng) else { return false };
        let (before, branch) = (self.parents[node.index()], self.cut(wiring, node));
        if branch.flows == 0 {
            return false;
        }
        let parent = site.pairs.ends(hop)[0];
        let mut ways = site.pairs.pair(hop.pair()).ways.iter();
        let is_full = !ways.any(|way| wiring.spare(way.kits[hop.side()]).next().is_some());
        if site.pairs.pair(hop.pair()).wire.is_some() || !(is_full || rng.random_bool(EVICTING)) {
            return self.graft(wiring, branch, hop, &mut vec![node], rng);
        }
        let Some(evicted) = self.evict(wiring, parent, hop, rng) else { return false };
        self.graft(wiring, branch, hop, &mut vec![node, evicted.root], rng)
            && self.resettle(wiring, evicted, before.map(|hop| site.pairs.ends(hop)[0]), rng)
    }

    /// Leaves a node with no child unserved.
    pub(super) fn drop_leaf(&mut self, wiring: &mut Wiring, node: NodeId) -> bool {
        self.parents[node.index()].is_some() && self.cut(wiring, node).is_alone(wiring.site)
    }

    /// Cuts off a child of `parent` that has a radio which `hop` could take.
    fn evict(
        &mut self,
        wiring: &mut Wiring,
        parent: NodeId,
        hop: Hop,
        rng: &mut Rng,
    ) -> Option<Branch> {
        let site = wiring.site;
        let kit = site.pairs.pair(hop.pair()).ways.choose(rng)?.kits[hop.side()];
        let radio = site.stock.kits[kit as usize].radios.clone().choose(rng)?;
        let &taken = wiring.hops(radio).choose(rng)?;
        let child = site.pairs.ends(taken)[1];
        let is_child = self.parents[child.index()] == Some(taken) && self.is_rooted(site, parent);
        is_child.then(|| self.cut(wiring, child))
    }

    /// Hangs it from the `vacated` node or from any other. One with no children may stay unserved.
    fn resettle(
        &mut self,
        wiring: &mut Wiring,
        branch: Branch,
        vacated: Option<NodeId>,
        rng: &mut Rng,
    ) -> bool {
        let site = wiring.site;
        if vacated.is_none() && branch.is_alone(site) && rng.random() {
            return true;
        }
        let swapped = vacated.filter(|_| rng.random());
        let swapped = swapped.and_then(|parent| site.pairs.hop(parent, branch.root));
        let hop = swapped.filter(|&hop| site.time_from_parent(hop).is_some());
        let hop = hop.or_else(|| likely_parent(site, branch.root, rng));
        hop.is_some_and(|hop| self.graft(wiring, branch, hop, &mut vec![branch.root], rng))
    }

    /// Hangs a branch from the start of `hop`, and that node from another if it has no parent. `loose` has the
    /// roots that are cut off.
    fn graft(
        &mut self,
        wiring: &mut Wiring,
        branch: Branch,
        hop: Hop,
        loose: &mut Vec<NodeId>,
        rng: &mut Rng,
    ) -> bool {
        let site = wiring.site;
        let parent = site.pairs.ends(hop)[0];
        if !self.has(site, parent)
            && !loose.contains(&parent)
            && loose.len() <= LONGEST_CHAIN as usize
        {
            loose.push(parent);
            let above = likely_parent(site, parent, rng);
            if !above
                .is_some_and(|hop| self.graft(wiring, Branch::of(site, parent), hop, loose, rng))
            {
                return false;
            }
        }
        let is_joined =
            self.is_rooted(site, parent) && wiring.join(hop.pair(), site.needs(hop), rng);
        if is_joined {
            self.hang(wiring, branch, hop);
        }
        is_joined
    }

    fn hang(&mut self, wiring: &mut Wiring, branch: Branch, hop: Hop) {
        self.parents.set(branch.root.index(), Some(hop));
        self.carry(wiring, branch);
    }

    /// Takes a node off its parent, with all below it, and takes out the relays that only they needed.
    fn cut(&mut self, wiring: &mut Wiring, root: NodeId) -> Branch {
        let Some(hop) = self.parents[root.index()] else { return Branch::of(wiring.site, root) };
        let demands = [hop, hop.back()].map(|hop| wiring.demand(hop));
        let flows = wiring.loads[hop.pair() as usize].flows;
        self.carry(wiring, Branch { root, demands: demands.map(|demand| -demand), flows: -flows });
        Branch { root, demands, flows }
    }

    /// Adds a branch's flows all the way to its gateway, or takes them away.
    fn carry(&mut self, wiring: &mut Wiring, Branch { root: mut node, demands, flows }: Branch) {
        while let Some(hop) = self.parents[node.index()] {
            if wiring.add_load(hop, demands, flows) == 0 && flows < 0 {
                self.release(wiring, node, hop);
            }
            node = wiring.site.pairs.ends(hop)[0];
        }
        if let Some(&uplink) = wiring.site.pairs.uplinks.get(&node) {
            wiring.add_load(Hop::new(uplink, 0), demands, flows);
        }
        self.served.set(0, self.served() + demands[0] + demands[1]);
    }

    fn release(&mut self, wiring: &mut Wiring, node: NodeId, hop: Hop) {
        self.parents.set(node.index(), None);
        wiring.unlink(hop.pair());
    }

    fn is_rooted(&self, site: &Site, node: NodeId) -> bool {
        self.upward(site, node).last().is_some_and(|root| site.demand.is_gateway(root))
    }

    fn upward(&self, site: &Site, node: NodeId) -> impl Iterator<Item = NodeId> {
        let parent = |node: &NodeId| self.parents[node.index()].map(|hop| site.pairs.ends(hop)[0]);
        std::iter::successors(Some(node), parent)
    }
}

impl Branch {
    /// A node with no children.
    fn of(site: &Site, root: NodeId) -> Self {
        let demands = site.demand.of_routers[root.index()];
        Self { root, demands, flows: demands.iter().map(|&demand| i32::from(demand > 0.0)).sum() }
    }

    fn is_alone(&self, site: &Site) -> bool {
        self.flows == Self::of(site, self.root).flows
    }
}

/// Those with a short way to a gateway come up more often.
fn likely_parent(site: &Site, node: NodeId, rng: &mut Rng) -> Option<Hop> {
    let parents = &site.parents[node.index()];
    let rank = rng.random::<f64>() * rng.random::<f64>();
    parents.get((rank * parents.len() as f64) as usize).copied()
}
