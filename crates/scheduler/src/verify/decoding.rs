//! The check that each link of each slot can be decoded, in whichever order of work is quickest.

use airtime_conflict::{Interference, LinkId, Model};
use rayon::prelude::*;

use crate::Fault;
use crate::core::sums::sum_over;

/// Allows for rounding in sums.
pub(super) const ROUNDING: f64 = 1.0 + 1e-9;
/// With more links than this, bounds on the far field are quicker than whole rows.
const MOST_BY_ROWS: usize = 8000;
/// Slots are held to the conflict graph this many words at a time, which keeps memory linear.
const WORDS: usize = 8;

/// The slots must be sets of links that exist. One pair costs `pair_cost` entries of a whole row.
pub(super) fn check_decoding(
    interference: &Interference,
    slots: &[&[LinkId]],
    pair_cost: usize,
) -> Result<(), Fault> {
    let links = interference.links().len();
    let pairs: usize = slots.iter().map(|slot| slot.len() * slot.len()).sum();
    let are_rows_quicker = pair_cost * pairs > links * links
        && (links <= MOST_BY_ROWS || !interference.has_far_field_bound());
    match interference.settings().model {
        Model::Pairwise if pairs > pair_cost * links => {
            let graph = interference.conflict_graph();
            first_clash(slots, links, |link| graph.conflicts(LinkId(link)).iter().map(|at| at.0))
        }
        Model::Summed if are_rows_quicker => check_by_rows(interference, slots),
        _ => check_by_pairs(interference, slots),
    }
}

fn check_by_pairs(interference: &Interference, slots: &[&[LinkId]]) -> Result<(), Fault> {
    let most = if interference.settings().model == Model::Summed { ROUNDING } else { 1.0 };
    let fault = slots.par_iter().enumerate().find_map_first(|(slot, links)| {
        let &(link, _) = interference.overloads(links, most).first()?;
        Some(Fault::Undecodable { slot, link })
    });
    fault.map_or(Ok(()), Err)
}

fn check_by_rows(interference: &Interference, slots: &[&[LinkId]]) -> Result<(), Fault> {
    let mut slots_of = vec![Vec::new(); interference.links().len()];
    for (slot, place) in slots.iter().zip(0u32..) {
        for link in *slot {
            slots_of[link.index()].push(place);
        }
    }
    let faults = interference.map_shares(|link, shares| {
        // A row may overstate a share, so the load itself has the last word.
        let is_drowned = |&slot: &usize| {
            sum_over(slots[slot], |source| shares[source.index()]) > ROUNDING
                && interference.load(link, slots[slot]) > ROUNDING
        };
        let slot = slots_of[link.index()].iter().map(|&slot| slot as usize).find(is_drowned)?;
        Some(Fault::Undecodable { slot, link })
    });
    faults.into_iter().flatten().next().map_or(Ok(()), Err)
}

/// Checks that no slot holds two neighbours. The slots must name only links that exist.
pub(crate) fn first_clash<N: Iterator<Item = u32>>(
    slots: &[&[LinkId]],
    links: usize,
    neighbors: impl Fn(u32) -> N,
) -> Result<(), Fault> {
    let mut masks = vec![[0u64; WORDS]; links];
    let mut present = Vec::new();
    for (block, first) in slots.chunks(64 * WORDS).zip((0..).step_by(64 * WORDS)) {
        for (place, slot) in block.iter().enumerate() {
            for link in *slot {
                let mask = &mut masks[link.index()];
                present.extend((*mask == [0; WORDS]).then_some(*link));
                mask[place / 64] |= 1 << (place % 64);
            }
        }
        for &link in &present {
            let mut rivals = [0; WORDS];
            for other in neighbors(link.0) {
                for (all, its) in rivals.iter_mut().zip(masks[other as usize]) {
                    *all |= its;
                }
            }
            let shared = rivals.iter().zip(masks[link.index()]).map(|(theirs, own)| theirs & own);
            if let Some((word, bits)) = shared.enumerate().find(|&(_, bits)| bits != 0) {
                let slot = first + 64 * word + bits.trailing_zeros() as usize;
                return Err(Fault::Undecodable { slot, link });
            }
        }
        for link in present.drain(..) {
            masks[link.index()] = [0; WORDS];
        }
    }
    Ok(())
}
