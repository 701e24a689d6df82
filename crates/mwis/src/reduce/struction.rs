//! The extended weighted struction of Gellner, Lamm, Schulz, Strash and Zavalnij.
//!
//! The centre is taken for now, and each outweighing set becomes a vertex that is worth its excess.
//! These form a clique, and each keeps its members' outside neighbours. We leave out any set that a
//! heavier one with no more outside neighbours can stand in for.

use super::Reducer;
use super::neighborhood::{Neighborhood, UNMARKED};
use super::trail::Step;
use crate::bits::Bits;

/// The outside neighbours of a neighbourhood must fit in this.
type Outside = Bits<8>;

/// Most outweighing sets turn out to be redundant, so this many times more are listed than may be kept.
const SETS_PER_VERTEX: usize = 6;

impl Reducer {
    pub(super) fn try_struction<const WORDS: usize>(&mut self, around: &Neighborhood<WORDS>) {
        let most = around.members.len() + 1 + self.allowance;
        let Some(mut sets) = around.outweighing_sets(SETS_PER_VERTEX * most) else { return };
        let Some((outside, reaches)) = self.outside_of(around) else { return };
        sets.sort_unstable_by_key(|(excess, _)| -excess);
        let mut kept: Vec<(i64, Bits<WORDS>, Outside)> = Vec::new();
        for (excess, set) in sets {
            let reach = set.iter().fold(Outside::EMPTY, |reach, place| reach | reaches[place]);
            if !kept.iter().any(|(_, _, heavier)| (*heavier - reach).is_empty()) {
                if kept.len() + 1 == most {
                    return;
                }
                kept.push((excess, set, reach));
            }
        }
        let removed =
            around.members.iter().map(|member| member.weight).sum::<i64>() + around.centre_weight;
        let Some(headroom) =
            kept.iter().try_fold(self.headroom, |left, (excess, ..)| left.checked_sub(*excess))
        else {
            return;
        };
        match headroom.checked_add(removed - around.centre_weight) {
            Some(headroom @ 0..) => self.headroom = headroom,
            _ => return,
        }

        self.delete(around.centre);
        for member in &around.members {
            self.delete(member.vertex);
        }
        let first = self.weights.len() as u32;
        let mut members = Vec::with_capacity(kept.len());
        for (excess, set, reach) in kept {
            let mut neighbors = Vec::with_capacity(reach.len() + most + 8);
            neighbors.extend(reach.iter().map(|place| outside[place]));
            neighbors.extend(first..self.weights.len() as u32);
            self.create(excess, neighbors);
            members.push(set.iter().map(|place| around.members[place].vertex).collect());
        }
        self.trail.push(
            around.centre_weight,
            Step::Struction { centre: around.centre, first, sets: members },
        );
    }

    /// The vertices two steps from the centre, ascending, and those that each neighbour is adjacent to.
    fn outside_of<const WORDS: usize>(
        &mut self,
        around: &Neighborhood<WORDS>,
    ) -> Option<(Vec<u32>, Vec<Outside>)> {
        const INSIDE: u16 = UNMARKED - 1;
        let lists = || around.members.iter().map(|member| &self.neighbors[member.vertex as usize]);
        if lists().any(|list| list.len() > 4 * Outside::CAPACITY) {
            return None;
        }
        let inside: Vec<u32> =
            around.members.iter().map(|member| member.vertex).chain([around.centre]).collect();
        for &vertex in &inside {
            self.marks.set(vertex, INSIDE);
        }
        let mut outside = Vec::new();
        for &vertex in lists().flatten() {
            if self.marks.get(vertex) == UNMARKED && self.weights[vertex as usize] > 0 {
                self.marks.set(vertex, INSIDE);
                outside.push(vertex);
            }
        }
        self.marks.clear(&inside);
        let reaches = (outside.len() <= Outside::CAPACITY).then(|| {
            outside.sort_unstable();
            for (&vertex, place) in outside.iter().zip(0..) {
                self.marks.set(vertex, place);
            }
            let reach = |list: &Vec<u32>| {
                let mut reach = Outside::EMPTY;
                let places = list
                    .iter()
                    .map(|&vertex| self.marks.get(vertex))
                    .filter(|&mark| mark != UNMARKED);
                for place in places {
                    reach.insert(usize::from(place));
                }
                reach
            };
            lists().map(reach).collect()
        });
        self.marks.clear(&outside);
        Some((outside, reaches?))
    }
}
