//! The graph among one vertex's neighbours, as bits, and the sets in it that outweigh that vertex.

use crate::bits::Bits;

/// Steps after which the search for an outweighing set assumes that there is one.
const SEARCH_STEPS: u32 = 200;

/// Scratch space for each vertex, which is `UNMARKED` and zero between uses.
#[derive(Clone)]
pub(super) struct Marks {
    places: Vec<u16>,
    bits: Vec<u128>,
}

pub(super) const UNMARKED: u16 = u16::MAX;

impl Marks {
    pub(super) fn new(vertices: usize) -> Self {
        Self { places: vec![UNMARKED; vertices], bits: vec![0; vertices] }
    }

    pub(super) fn grow(&mut self) {
        self.places.push(UNMARKED);
        self.bits.push(0);
    }

    pub(super) fn get(&self, vertex: u32) -> u16 {
        self.places[vertex as usize]
    }

    pub(super) fn set(&mut self, vertex: u32, mark: u16) {
        self.places[vertex as usize] = mark;
    }

    pub(super) fn clear(&mut self, vertices: &[u32]) {
        for &vertex in vertices {
            self.set(vertex, UNMARKED);
        }
    }
}

pub(super) struct Neighborhood<const WORDS: usize> {
    pub(super) centre: u32,
    pub(super) centre_weight: i64,
    /// Heaviest first.
    pub(super) members: Vec<Member<WORDS>>,
}

pub(super) struct Member<const WORDS: usize> {
    pub(super) vertex: u32,
    pub(super) weight: i64,
    /// The places of the members that it is adjacent to, and its own.
    excludes: Bits<WORDS>,
}

impl<const WORDS: usize> Neighborhood<WORDS> {
    /// The centre's list must be tidy, and fit in the words.
    pub(super) fn of(
        centre: u32,
        neighbors: &[Vec<u32>],
        weights: &[i64],
        marks: &mut Marks,
    ) -> Self {
        let vertices = &neighbors[centre as usize];
        let member = |&vertex: &u32| Member {
            vertex,
            weight: weights[vertex as usize],
            excludes: Bits::EMPTY,
        };
        let mut members: Vec<Member<WORDS>> = vertices.iter().map(member).collect();
        members.sort_unstable_by_key(|member| -member.weight);
        for start in (0..members.len()).step_by(128) {
            let batch = start..members.len().min(start + 128);
            for place in batch.clone() {
                marks.bits[members[place].vertex as usize] = 1 << (place - start)
            }
            for member in &mut members {
                let list = &neighbors[member.vertex as usize];
                let mark = |bits: u128, other: &u32| bits | marks.bits[*other as usize];
                let own = mark(0, &member.vertex);
                let bits = if list.len() > 16 * vertices.len() {
                    vertices
                        .iter()
                        .filter(|other| list.binary_search(other).is_ok())
                        .fold(own, mark)
                } else {
                    list.iter().fold(own, mark)
                };
                member.excludes.set_two_words(start / 64, bits);
            }
            for place in batch {
                marks.bits[members[place].vertex as usize] = 0;
            }
        }
        Self { centre, centre_weight: weights[centre as usize], members }
    }

    pub(super) fn is_clique(&self) -> bool {
        let everyone = self.everyone();
        self.members.iter().all(|member| member.excludes == everyone)
    }

    /// The neighbours that are in no outweighing set.
    pub(super) fn dominated(&self) -> impl Iterator<Item = u32> {
        let mut kept = self.everyone();
        let mut needed = Bits::EMPTY;
        for (place, member) in self.members.iter().enumerate().rev() {
            if !needed.contains(place) {
                let mut steps = SEARCH_STEPS;
                match self.heavier_set(
                    kept - member.excludes,
                    self.centre_weight - member.weight,
                    &mut steps,
                ) {
                    Some(others) => needed = needed | others,
                    None => kept.remove(place),
                }
            }
        }
        (self.everyone() - kept).iter().map(|place| self.members[place].vertex)
    }

    /// Every outweighing set with its excess weight, unless there are more than `most`.
    pub(super) fn outweighing_sets(&self, most: usize) -> Option<Vec<(i64, Bits<WORDS>)>> {
        let mut found = Vec::new();
        let mut stack = vec![(Bits::EMPTY, -self.centre_weight, self.everyone())];
        let mut steps = 8 * most;
        while let Some((chosen, excess, mut open)) = stack.pop() {
            while let Some(place) = open.pop_first() {
                let member = &self.members[place];
                let mut set = chosen;
                let excess = excess + member.weight;
                let rest = open - member.excludes;
                set.insert(place);
                if excess > 0 {
                    found.push((excess, set));
                }
                if !rest.is_empty() && (excess > 0 || self.may_exceed(rest, -excess)) {
                    stack.push((set, excess, rest));
                }
                steps = steps.checked_sub(1).filter(|_| found.len() <= most)?;
            }
        }
        Some(found)
    }

    /// An independent set within `open` that is heavier than `limit`.
    fn heavier_set(
        &self,
        mut open: Bits<WORDS>,
        limit: i64,
        steps: &mut u32,
    ) -> Option<Bits<WORDS>> {
        if limit < 0 || *steps == 0 {
            return Some(Bits::EMPTY);
        }
        *steps -= 1;
        loop {
            let place = open.pop_first()?;
            let member = &self.members[place];
            if let Some(mut set) =
                self.heavier_set(open - member.excludes, limit - member.weight, steps)
            {
                set.insert(place);
                return Some(set);
            }
            if !self.may_exceed(open, limit) {
                return None;
            }
        }
    }

    /// Whether the heaviest members of a greedy partition into cliques add up to more than `limit`.
    fn may_exceed(&self, mut open: Bits<WORDS>, mut limit: i64) -> bool {
        while let Some(heaviest) = open.first() {
            limit -= self.members[heaviest].weight;
            if limit < 0 {
                return true;
            }
            let mut joinable = open;
            while let Some(place) = joinable.pop_first() {
                open.remove(place);
                joinable = joinable & self.members[place].excludes;
            }
        }
        false
    }

    fn everyone(&self) -> Bits<WORDS> {
        Bits::below(self.members.len())
    }
}
