//! Peeling, for pairwise interference. A link whose need, with those of all its remaining
//! neighbours, fits in the frame can be placed last, whatever the others do.

use airtime_mwis::Graph;
use fixedbitset::FixedBitSet;

use crate::instance::Span;

/// Times closer than this share of the frame are equal, so that rounding splits no slot.
const SLIVER: f64 = 1e-11;

pub(crate) struct Peeling {
    frame_length: f64,
    /// In the order of removal.
    peeled: Vec<u32>,
    core: Vec<u32>,
}

impl Peeling {
    pub(crate) fn new(graph: &Graph, needs: &[f64], frame_length: f64) -> Self {
        let mut crowding = crowding(graph, needs);
        let fits = |crowding: f64| crowding <= frame_length * (1.0 + SLIVER);
        let links = 0..needs.len() as u32;
        let mut peeled: Vec<u32> =
            links.clone().filter(|&link| fits(crowding[link as usize])).collect();
        let mut next = 0;
        while let Some(&link) = peeled.get(next) {
            for &other in graph.neighbors(link) {
                let around = &mut crowding[other as usize];
                let fitted = fits(*around);
                *around -= needs[link as usize];
                if !fitted && fits(*around) {
                    peeled.push(other);
                }
            }
            next += 1;
        }
        let core = links.filter(|&link| !fits(crowding[link as usize])).collect();
        Self { frame_length, peeled, core }
    }

    /// The links that could not be peeled, ascending.
    pub(crate) fn core(&self) -> &[u32] {
        &self.core
    }

    /// Adds the peeled links to a frame, of any length, that meets the needs of the core.
    pub(crate) fn complete(&self, graph: &Graph, needs: &[f64], mut frame: Vec<Span>) -> Vec<Span> {
        let sliver = SLIVER * self.frame_length;
        let idle = self.frame_length - frame.iter().map(|span| span.length).sum::<f64>();
        if idle > sliver {
            frame.push(Span { length: idle, links: Vec::new() });
        }
        // Each link splits at most one span.
        let capacity = frame.len() + self.peeled.len();
        let mut spans_of = vec![FixedBitSet::with_capacity(capacity); needs.len()];
        for (place, span) in frame.iter().enumerate() {
            span.links.iter().for_each(|&link| spans_of[link as usize].insert(place));
        }
        let mut blocked = FixedBitSet::with_capacity(capacity);
        for &link in self.peeled.iter().rev() {
            blocked.clear();
            graph
                .neighbors(link)
                .iter()
                .for_each(|&other| blocked.union_with(&spans_of[other as usize]));
            let (mut missing, spans) = (needs[link as usize], frame.len());
            for place in blocked.zeroes().take_while(|&place| place < spans) {
                if missing <= sliver.min(needs[link as usize] * 1e-8) {
                    break;
                }
                if frame[place].length > missing + sliver {
                    let rest =
                        Span { length: frame[place].length - missing, ..frame[place].clone() };
                    rest.links
                        .iter()
                        .for_each(|&other| spans_of[other as usize].insert(frame.len()));
                    frame[place].length = missing;
                    frame.push(rest);
                }
                frame[place].links.push(link);
                spans_of[link as usize].insert(place);
                missing -= frame[place].length;
            }
        }
        frame
    }
}

/// Each link's need plus those of its neighbours.
fn crowding(graph: &Graph, needs: &[f64]) -> Vec<f64> {
    let around =
        |link| graph.neighbors(link).iter().map(|&other| needs[other as usize]).sum::<f64>();
    (0..).zip(needs).map(|(link, need)| need + around(link)).collect()
}
