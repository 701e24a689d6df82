//! From rows to links. A row may repeat another, give its way back, or add a wire beside it.

use std::collections::HashMap;
use std::path::Path;

use airtime_radio::{BuiltLink, Dbm, Mbps, Medium, NodeId};

use super::kind::Kind;
use crate::table::{Place, Remarks};

/// A node, and the radio there.
type End = (NodeId, Option<u32>);

#[derive(Default)]
pub(super) struct Merger {
    /// Each with the place of its first row.
    links: Vec<(BuiltLink, Place)>,
    /// By its ends in order: the place of a wireless link, and how many signals it is the mean of.
    wireless: HashMap<[End; 2], (usize, u32)>,
    /// By their nodes in ascending order: the place of their one link, and the wires that it adds up.
    wires: HashMap<[NodeId; 2], (usize, Vec<Option<Mbps>>)>,
    /// The wires whose way back has not been listed.
    one_way: HashMap<([NodeId; 2], Kind), Vec<usize>>,
    pub(super) remarks: Remarks,
}

impl Merger {
    pub(super) fn add_wireless(&mut self, ends: [End; 2], heard: Option<Dbm>, place: Place) {
        let [(from, near), (to, far)] = ends;
        let link =
            |signal| BuiltLink::new(from, to, Medium::Wireless { radios: [near, far], signal });
        let back = [ends[1], ends[0]];
        let Some(heard) = heard else {
            if !self.wireless.contains_key(&ends) && !self.wireless.contains_key(&back) {
                self.wireless.insert(ends, (self.links.len(), 0));
                self.links.push((link(None), place));
            }
            return;
        };
        // A link with no signal of its own is turned round to take this one.
        if let Some(&unheard @ (_, 0)) = self.wireless.get(&back) {
            self.wireless.remove(&back);
            self.wireless.insert(ends, unheard);
        }
        let (at, count) = self.wireless.entry(ends).or_insert_with(|| {
            self.links.push((link(None), place));
            (self.links.len() - 1, 0)
        });
        *count += 1;
        let mean = match self.links[*at].0.medium {
            Medium::Wireless { signal: Some(Dbm(mean)), .. } => {
                mean + (heard.0 - mean) / f64::from(*count)
            }
            _ => heard.0,
        };
        self.links[*at].0 = link(Some(Dbm(mean)));
        if *count > 1 {
            self.remarks.add("a link with several signals gets their mean", place);
        }
    }

    /// It must be the first in its direction.
    pub(super) fn add_rated(&mut self, link: BuiltLink, place: Place) {
        self.links.push((link, place));
    }

    pub(super) fn add_wire(
        &mut self,
        [from, to]: [NodeId; 2],
        kind: Kind,
        capacity: Option<Mbps>,
        place: Place,
    ) {
        let (_, wires) = self.wires.entry(NodeId::ascending([from, to])).or_insert_with(|| {
            self.links.push((BuiltLink::wired(from, to, None), place));
            (self.links.len() - 1, Vec::new())
        });
        let remark = match self.one_way.get_mut(&([to, from], kind)).and_then(Vec::pop) {
            Some(wire) => {
                let there = wires[wire];
                wires[wire] = there.into_iter().chain(capacity).min_by(|a, b| a.0.total_cmp(&b.0));
                let differs = there.zip(capacity).is_some_and(|(there, back)| there != back);
                differs.then_some("a wire with another capacity on the way back gets the lower one")
            }
            None => {
                self.one_way.entry(([from, to], kind)).or_default().push(wires.len());
                wires.push(capacity);
                (wires.len() > 1).then_some("the capacities of parallel wires add up")
            }
        };
        remark.into_iter().for_each(|remark| self.remarks.add(remark, place));
    }

    pub(super) fn finish(mut self, path: &Path) -> (Vec<BuiltLink>, Vec<Place>) {
        for (BuiltLink { from, to, .. }, place) in
            self.links.iter().filter(|row| row.0.rate.is_some())
        {
            if self.wires.contains_key(&NodeId::ascending([*from, *to])) {
                self.remarks.add("a wireless link beside a wire is not used", *place);
            }
        }
        self.remarks.warn(path);
        for (at, wires) in self.wires.into_values() {
            let capacity = wires.iter().map(|wire| wire.map(|it| it.0)).sum::<Option<f64>>();
            self.links[at].0.medium = Medium::Wired { capacity: capacity.map(Mbps) };
        }
        self.links.into_iter().unzip()
    }
}
