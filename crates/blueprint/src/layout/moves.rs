//! The moves of the search, and how often each is made.

use airtime_radio::NodeId;
use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::chance::Rng;
use super::earlier::Earlier;
use super::joining::chain_limit;
use super::state::{Layout, Routes};
use super::wiring::Wiring;
use crate::site::{Direction, Site, Steering, bit, members};

/// Of the moves that change a route, those that leave a router unserved.
const DROPPING: f64 = 0.01;
/// Of the turns, those to the middle of the peers. The others are by up to a part of the beamwidth.
const CENTRING: f64 = 0.2;
const PART_OF_BEAM: f64 = 0.3;
const MOST_TILT_STEP: f64 = 2.0;

pub(crate) struct Moves<'a> {
    /// One for each thing that a move can be about, so that all get their turn.
    list: Vec<Move>,
    earlier: Option<&'a Earlier>,
}

#[derive(Clone, Copy)]
enum Move {
    Reparent(NodeId),
    Reroute(usize),
    /// One of the node's links, on any radios.
    Relink(NodeId),
    Retune(u32),
    Turn(u32),
    /// Back to how the start has it.
    Restore(u32),
}

impl<'a> Moves<'a> {
    /// There are none if nothing is left to choose.
    pub(crate) fn new(layout: &Layout, earlier: Option<&'a Earlier>) -> Self {
        let site = layout.wiring.site;
        let mut list: Vec<Move> = match layout.routes {
            Routes::Forest(_) => {
                let has_choice = |node: &NodeId| !site.parents[node.index()].is_empty();
                site.nodes().filter(has_choice).flat_map(|node| [Move::Reparent(node); 2]).collect()
            }
            Routes::Paths(_) => {
                let is_open =
                    |&flow: &usize| site.demand.paths.is_none() || layout.path_of(flow).is_none();
                (0..site.demand.flows.len()).filter(is_open).map(Move::Reroute).collect()
            }
        };
        for node in site.nodes().filter(|node| !site.hops_from[node.index()].is_empty()) {
            list.extend(has_other_radios(site, node).then_some(Move::Relink(node)));
            for radio in site.stock.radios_at(node).filter(|&radio| has_use(site, node, radio)) {
                let kit = site.stock.kit(radio);
                list.extend((kit.dials.count_ones() > 1).then_some(Move::Retune(radio)));
                list.extend(
                    [Move::Turn(radio); 2].into_iter().filter(|_| kit.steering == Steering::Free),
                );
                let is_open = kit.dials.count_ones() > 1 || kit.steering == Steering::Free;
                let was_up = earlier.is_some_and(|earlier| earlier.pose(radio).is_some());
                list.extend((is_open && was_up).then_some(Move::Restore(radio)));
            }
        }
        Self { list, earlier }
    }

    pub(crate) fn len(&self) -> usize {
        self.list.len()
    }

    /// Whether there is only one plan.
    pub(crate) fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Makes one. Returns whether it could; if not, the layout is to be undone.
    pub(crate) fn make(&self, Layout { wiring, routes }: &mut Layout, rng: &mut Rng) -> bool {
        match (self.list[rng.random_range(0..self.list.len())], routes) {
            (Move::Reparent(node), Routes::Forest(forest)) => match rng.random_bool(DROPPING) {
                true => forest.drop_leaf(wiring, node),
                false => forest.reparent(wiring, node, rng),
            },
            (Move::Reroute(flow), Routes::Paths(paths)) => paths.reroute(wiring, flow, rng),
            (Move::Relink(node), _) => relink(wiring, node, rng).is_some(),
            (Move::Retune(radio), _) => retune(wiring, radio, rng).is_some(),
            (Move::Turn(radio), _) => turn(wiring, radio, rng).is_some(),
            (Move::Restore(radio), _) => self.restore(wiring, radio, rng).is_some(),
            _ => false,
        }
    }

    fn restore(&self, wiring: &mut Wiring, radio: u32, rng: &mut Rng) -> Option<()> {
        let (before, now) = (self.earlier?.pose(radio)?, wiring.pose(radio)?);
        if before.dial != now.dial {
            return wiring.retune(radio, before.dial, chain_limit(rng)).then_some(());
        }
        let is_turned = wiring.site.stock.kit(radio).steering == Steering::Free && before != now;
        is_turned.then(|| wiring.set_pose(radio, Some(before)))
    }
}

/// Whether some link could be on a radio of `node`.
fn has_use(site: &Site, node: NodeId, radio: u32) -> bool {
    site.hops_from[node.index()].iter().any(|hop| {
        let mut ways = site.pairs.pair(hop.pair()).ways.iter();
        ways.any(|way| site.stock.kits[way.kits[hop.side()] as usize].radios.contains(&radio))
    })
}

/// Whether some link of a node could be on other radios.
fn has_other_radios(site: &Site, node: NodeId) -> bool {
    let is_one_of_several = |&kit: &u32| site.stock.kits[kit as usize].radios.len() > 1;
    site.hops_from[node.index()].iter().any(|hop| match &site.pairs.pair(hop.pair()).ways[..] {
        [] => false,
        [way] => way.kits.iter().any(is_one_of_several),
        _ => true,
    })
}

fn relink(wiring: &mut Wiring, node: NodeId, rng: &mut Rng) -> Option<()> {
    let radios = wiring.site.stock.radios_at(node).filter(|&radio| wiring.pose(radio).is_some());
    let pair = wiring.hops(radios.choose(rng)?).choose(rng)?.pair();
    let needs = wiring.loads[pair as usize].demands.map(|demand| demand > 0.0);
    wiring.unlink(pair);
    wiring.join(pair, needs, rng).then_some(())
}

fn retune(wiring: &mut Wiring, radio: u32, rng: &mut Rng) -> Option<()> {
    // Each radio of a cell would make the same move.
    let peer = wiring.receiver(*wiring.hops(radio).first()?);
    (rng.random_range(0..wiring.hops(peer).len()) < wiring.hops(radio).len()).then_some(())?;
    let others = wiring.site.stock.kit(radio).dials & !bit(wiring.dial(radio)?);
    wiring.retune(radio, members(others).choose(rng)?, chain_limit(rng)).then_some(())
}

fn turn(wiring: &mut Wiring, radio: u32, rng: &mut Rng) -> Option<()> {
    let before = wiring.pose(radio)?;
    if rng.random_bool(CENTRING) {
        wiring.centre(radio);
    } else {
        let mut step = |most: f64| most * rng.random_range(-1.0..1.0) * rng.random::<f64>();
        let across = step(PART_OF_BEAM * wiring.site.stock.kit(radio).beamwidth);
        let Direction { bearing, elevation } = before.axis;
        let (bearing, elevation) =
            (f64::from(bearing) + across, f64::from(elevation) + step(MOST_TILT_STEP));
        wiring.turn(radio, Direction::new(bearing, elevation));
    }
    (wiring.pose(radio) != Some(before)).then_some(())
}
