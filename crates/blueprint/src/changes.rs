//! What a plan changes in the one that it was started from.

use std::collections::{HashMap, HashSet};

use airtime_radio::{Antenna, BuiltLink, NodeId};

use crate::layout::Earlier;
use crate::plan::{Plan, radios_of, unordered};
use crate::site::{Direction, Site};

/// In degrees. Less than this is rounding.
const SLIGHTEST_TURN: f32 = 0.04;

/// A radio or a link, by its places in the start and in the new plan. One that is put up has none before, and
/// one that is taken down none after. A radio that gives way to one of another gain, band or width is both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the enum documents its fields")]
pub enum Change {
    /// With both, it is retuned or turned.
    Radio { before: Option<usize>, after: Option<usize> },
    /// With both, it moves to other radios.
    Link { before: Option<usize>, after: Option<usize> },
}

/// The radios by node, and then the links.
pub(crate) fn changes(site: &Site, earlier: &Earlier, start: &Plan, plan: &Plan) -> Vec<Change> {
    let stock = &site.stock;
    let before = |antenna: &Antenna| {
        let mut radios = stock.radios_at(antenna.node).zip(stock.labels_at(antenna.node));
        let (radio, _) = radios.find(|(_, label)| antenna.name.as_ref() == Some(label))?;
        let kind = |it: &Antenna| (it.gain, it.band_and_width(stock.best.radio()));
        let place = earlier.places[radio as usize]?;
        (kind(&start.radios[place].antenna) == kind(antenna)).then_some(place)
    };
    let befores: Vec<Option<usize>> = plan.radios.iter().map(|it| before(&it.antenna)).collect();
    let kept: HashSet<usize> = befores.iter().flatten().copied().collect();
    let mut radios = Vec::new();
    for (after, &before) in befores.iter().enumerate() {
        let antenna = &plan.radios[after].antenna;
        if before.is_none_or(|before| differ(&start.radios[before].antenna, antenna)) {
            radios.push((antenna.node, Change::Radio { before, after: Some(after) }));
        }
    }
    for (before, radio) in start.radios.iter().enumerate().filter(|(it, _)| !kept.contains(it)) {
        radios.push((radio.antenna.node, Change::Radio { before: Some(before), after: None }));
    }
    radios.sort_by_key(|&(node, _)| node);
    radios.into_iter().map(|(_, change)| change).chain(links(start, plan, &befores)).collect()
}

fn differ(one: &Antenna, other: &Antenna) -> bool {
    let turn = Direction::of(one).off(Direction::of(other));
    let is_turned = !one.pattern.is_isotropic() && turn.iter().any(|it| it.abs() > SLIGHTEST_TURN);
    is_turned || (one.channel, one.frequency_mhz) != (other.channel, other.frequency_mhz)
}

/// `befores` has the place in the start of each of the plan's radios.
fn links(start: &Plan, plan: &Plan, befores: &[Option<usize>]) -> Vec<Change> {
    let by_nodes = |plan: &Plan| -> HashMap<[NodeId; 2], usize> {
        let wireless = plan.links.iter().enumerate().filter(|(_, link)| radios_of(link).is_some());
        wireless.rev().map(|(place, link)| (unordered(link.from, link.to), place)).collect()
    };
    let (old, new) = (by_nodes(start), by_nodes(plan));
    let is_moved = |before: &BuiltLink, after: &BuiltLink| {
        let now = radios_of(after).into_iter().flatten().map(|radio| befores[radio]);
        let was = radios_of(before).unwrap_or_default();
        now.into_iter().any(|radio| radio.is_none_or(|radio| !was.contains(&radio)))
    };
    let mut pairs: Vec<&[NodeId; 2]> = old.keys().chain(new.keys()).collect();
    pairs.sort_unstable();
    pairs.dedup();
    let change = |pair: &[NodeId; 2]| match (old.get(pair).copied(), new.get(pair).copied()) {
        (Some(before), Some(after)) if !is_moved(&start.links[before], &plan.links[after]) => None,
        (before, after) => Some(Change::Link { before, after }),
    };
    pairs.into_iter().filter_map(change).collect()
}
