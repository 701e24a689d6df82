//! A set of links that can run together, which one link at a time joins and leaves.

use airtime_mwis::Graph;

use crate::air::hearing::Hearing;
use crate::air::stations::{Hop, Stations};
use crate::air::{LANES, Lanes, lane_of};
use crate::scenario::Scenario;

const NOBODY: u32 = u32::MAX;

/// What all sets of one network share.
pub(super) struct Rules {
    hearing: Hearing,
    /// By link.
    needs: Vec<Need>,
    /// Pairs that cannot run together. It may lack some in a crowd.
    pub(super) conflicts: Graph,
}

#[derive(Clone, Copy, Default)]
struct Need {
    from: usize,
    to: usize,
    /// At the receiver: its own signal, and the most that it bears from others.
    signal: i32,
    tolerance: i32,
}

pub(super) struct Room<'a> {
    pub(super) rules: &'a Rules,
    /// By block.
    heard: Vec<Lanes>,
    /// The most that a receiver may hear, its own signal included.
    limits: Vec<Lanes>,
    /// By station, the link that has it.
    owners: Vec<u32>,
    /// In no order.
    pub(super) members: Vec<u32>,
}

impl Rules {
    pub(super) fn new(scenario: &Scenario, stations: &mut Stations) -> Self {
        let hearing = Hearing::new(&scenario.airspace, stations);
        let need = |&Hop { from, to, ref timing, .. }: &Hop| {
            let signal = hearing.power(from, to);
            let tolerance = signal as f32 * timing.data(1).bearable - hearing.ears[to].noise;
            Need { from, to, signal, tolerance: tolerance.clamp(0.0, (1 << 29) as f32) as i32 }
        };
        let needs: Vec<Need> =
            stations.hops.iter().map(|hop| hop.as_ref().map(need).unwrap_or_default()).collect();
        let wireless = || (0u32..).zip(&needs).filter(|(_, need)| need.from != need.to);
        let (mut sent, mut touching) = (vec![Vec::new(); stations.list.len()], Vec::new());
        touching.resize(sent.len(), Vec::new());
        for (link, need) in wireless() {
            sent[need.from].push(link);
            [need.from, need.to].into_iter().for_each(|station| touching[station].push(link));
        }
        let edges = wireless().flat_map(|(link, need)| {
            let loud = hearing.ears[need.to].loud.iter().take_while(|at| at.1 > need.tolerance);
            let drowning = loud.flat_map(|&(sender, _)| &sent[sender as usize]);
            let rivals = drowning.chain(&touching[need.from]).chain(&touching[need.to]);
            rivals.filter(move |&&other| other != link).map(move |&other| (link, other))
        });
        let conflicts = Graph::from_edges(needs.len(), edges).expect("they join two links");
        Self { hearing, needs, conflicts }
    }
}

impl<'a> Room<'a> {
    pub(super) fn new(rules: &'a Rules) -> Self {
        let blocks = rules.hearing.block_count();
        Self {
            rules,
            heard: vec![Lanes::default(); blocks],
            limits: vec![Lanes([i32::MAX; LANES]); blocks],
            owners: vec![NOBODY; blocks * LANES],
            members: Vec::new(),
        }
    }

    #[inline(always)]
    pub(super) fn has(&self, link: u32) -> bool {
        self.owners[self.rules.needs[link as usize].from] == link
    }

    #[inline(always)]
    pub(super) fn fits(&self, link: u32) -> bool {
        let need = self.rules.needs[link as usize];
        self.owners[need.from] & self.owners[need.to] == NOBODY
            && !self.is_drowned(&need)
            && self.victim(&need).is_none()
    }

    /// A member that must leave before `link` can join, if one can be named.
    #[inline(always)]
    pub(super) fn obstacle(&self, link: u32) -> Option<u32> {
        let need = self.rules.needs[link as usize];
        let owner = self.owners[need.from].min(self.owners[need.to]);
        if owner != NOBODY {
            return Some(owner);
        }
        if !self.is_drowned(&need) {
            return self.victim(&need);
        }
        self.rules.hearing.ears[need.to].loud.iter().find_map(|&(station, _)| {
            let owner = self.owners[station as usize];
            (self.rules.needs.get(owner as usize)?.from == station as usize).then_some(owner)
        })
    }

    #[inline(always)]
    pub(super) fn add(&mut self, link: u32) {
        let need = self.rules.needs[link as usize];
        self.mark::<1>(&need, link, need.signal + need.tolerance);
        self.members.push(link);
    }

    #[inline(always)]
    pub(super) fn remove(&mut self, link: u32) {
        if let Some(place) = self.members.iter().rposition(|&member| member == link) {
            self.members.swap_remove(place);
            self.mark::<-1>(&self.rules.needs[link as usize], NOBODY, i32::MAX);
        }
    }

    /// Makes `links` the members, at little cost if those begin alike.
    #[inline(always)]
    pub(super) fn hold(&mut self, links: &[u32]) {
        let shared = self.members.iter().zip(links).take_while(|(one, other)| one == other).count();
        while self.members.len() > shared {
            self.remove(self.members[self.members.len() - 1]);
        }
        for &link in &links[shared..] {
            self.add(link);
        }
    }

    #[inline(always)]
    fn mark<const SIGN: i32>(&mut self, need: &Need, owner: u32, limit: i32) {
        let (block, lane) = lane_of(need.to);
        self.limits[block].0[lane] = limit;
        (self.owners[need.from], self.owners[need.to]) = (owner, owner);
        let row = &self.rules.hearing.rows[need.from];
        for (&block, powers) in row.blocks.iter().zip(&row.powers) {
            let heard = &mut self.heard[block as usize];
            *heard = Lanes(std::array::from_fn(|at| heard.0[at] + SIGN * powers.0[at]));
        }
    }

    #[inline(always)]
    fn is_drowned(&self, need: &Need) -> bool {
        let (block, lane) = lane_of(need.to);
        self.heard[block].0[lane] > need.tolerance
    }

    /// A member that the sender would drown.
    #[inline(always)]
    fn victim(&self, need: &Need) -> Option<u32> {
        let row = &self.rules.hearing.rows[need.from];
        for (&block, powers) in row.blocks.iter().zip(&row.powers) {
            let (heard, limits) = (&self.heard[block as usize].0, &self.limits[block as usize].0);
            let is_over = |at: usize| heard[at] + powers.0[at] > limits[at];
            if (0..LANES).fold(false, |any, at| any | is_over(at)) {
                let lane = (0..LANES).find(|&at| is_over(at))?;
                return Some(self.owners[block as usize * LANES + lane]);
            }
        }
        None
    }
}
