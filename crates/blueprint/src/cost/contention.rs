//! An estimate of 802.11's contention, move by move. It only proposes plans, and the simulator judges them.
//!
//! At a load of L, a hop's sender finds the air taken by others for L x `sensed` of the time, and needs
//! L x `own` of it. A frame fails with a chance of about L x `hidden`, as a sender that it cannot sense is on the
//! air or comes on it, and must then be sent again. The hop is full when
//!
//! ```text
//! (1 - L sensed) (1 - k L hidden) = L own
//! ```
//!
//! and its strain is one over that L. Each of the three is a sum over the other hops.

use airtime_radio::Dbm;
use airtime_simulator::Occupancy;

use super::terms::Terms;
use super::total::Model;
use crate::layout::{Pose, Wiring};
use crate::site::{Hop, Site};
use crate::undo::{Marks, Undoable};

const SILENCE: f32 = f32::NEG_INFINITY;
/// What a radio hears of itself, in dBm.
const ITSELF: f32 = 100.0;
/// The strain of a hop whose ACKs cannot be decoded is this many times as great.
const UNANSWERED: f32 = 20.0;

/// The estimate's guesses. Searches differ in them, so that the simulator has unlike plans to choose from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Temper {
    /// The k of the formula.
    pub(crate) fear: f32,
    /// A signal that is this many dB too weak to spoil a frame alone does no harm even with others.
    pub(crate) fade: f32,
    /// The part of the time of its sender's other hops that counts as a hop's own, and not as sensed.
    pub(crate) kinship: f32,
}

pub(crate) struct Contention<'w> {
    temper: Temper,
    /// By hop, what the simulator has shown its strain to be multiplied by.
    weights: &'w [f32],
    /// By pair, as it was last taken in.
    links: Undoable<Option<Link>>,
    /// By hop.
    pressures: Undoable<Pressure>,
    /// Pairs whose radios have changed, and not only their loads.
    moved: Marks,
    changed: Marks,
    /// Hops whose pressure has changed.
    pressed: Marks,
    around: Around,
}

#[derive(Clone, Copy, PartialEq)]
struct Link {
    radios: [u32; 2],
    poses: [Pose; 2],
    demands: [f32; 2],
    /// By side. A direction that has no rate or no demand has none.
    frames: [Option<Frames>; 2],
    /// Whether each end can decode the other.
    is_answered: bool,
}

#[derive(Clone, Copy, PartialEq)]
struct Frames {
    /// Shares of the time for each Mbps.
    data: f32,
    answers: f32,
    waiting: f32,
    /// In dBm: what its receiver bears, and what its sender and its receiver lock on to.
    bears: f32,
    senses: [f32; 2],
}

#[derive(Clone, Copy, Default)]
struct Pressure {
    sensed: f32,
    own: f32,
    hidden: f32,
}

/// What the radios round one link hear of its two ends, and those of them.
struct Around {
    /// By radio, and then by side of the link: what the radio hears, and what the end does.
    levels: Vec<[[f32; 2]; 2]>,
    radios: Marks,
    pairs: Marks,
}

impl<'w> Contention<'w> {
    pub(crate) fn new(site: &Site, temper: Temper, weights: &'w [f32]) -> Self {
        let (radios, pairs) = (site.stock.radio_count(), site.pairs.list.len());
        Self {
            temper,
            weights,
            links: Undoable::new(None, pairs),
            pressures: Undoable::new(Pressure::default(), 2 * pairs),
            moved: Marks::new(pairs),
            changed: Marks::new(pairs),
            pressed: Marks::new(2 * pairs),
            around: Around {
                levels: vec![[[SILENCE; 2]; 2]; radios],
                radios: Marks::new(radios),
                pairs: Marks::new(pairs),
            },
        }
    }

    fn look_at(&mut self, wiring: &Wiring, pair: u32, terms: &mut Terms) {
        let (before, after) = (self.links[pair as usize], Link::of(wiring, pair));
        if before != after && self.changed.add(pair) {
            self.links.set(pair as usize, after);
            terms.add_dead(f64::from(
                after.map_or(0.0, Link::dead) - before.map_or(0.0, Link::dead),
            ));
            let place = |link: Link| (link.radios, link.poses, link.frames);
            if before.map(place) != after.map(place) {
                self.moved.add(pair);
            }
        }
    }

    /// Adds what `link` does to the hops that have not moved, for these `demands`. If it `arrives`, its own
    /// pressures are summed too.
    fn spread(&mut self, wiring: &Wiring, pair: u32, link: Link, demands: [f32; 2], arrives: bool) {
        self.around.gather(wiring, &link);
        let mut own = [Pressure::default(); 2];
        for place in 0..self.around.pairs.list().len() {
            let other = self.around.pairs.list()[place];
            let Some(theirs) = self.links[other as usize] else { continue };
            let levels = theirs.radios.map(|radio| self.around.levels[radio as usize]);
            for (side, their_side) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let (Some(frames), Some(their_frames)) =
                    (link.frames[side], theirs.frames[their_side])
                else {
                    continue;
                };
                let ends = [side, 1 - side];
                let at =
                    |end: usize, way: usize| ends.map(|own| levels[end ^ their_side][own][way]);
                let is_itself = other == pair && side == their_side;
                if demands[side] != 0.0 && !self.moved.has(other) {
                    let more = self.temper.pressure(
                        &their_frames,
                        &frames,
                        [at(0, 0), at(1, 0)],
                        is_itself,
                    );
                    let hop = Hop::new(other, their_side).index();
                    self.pressures.set(hop, self.pressures[hop].plus(more, demands[side]));
                    self.pressed.add(hop as u32);
                }
                if arrives {
                    let [from_sender, from_receiver] = [at(0, 1), at(1, 1)];
                    let heard = [0, 1].map(|end| [from_sender[end], from_receiver[end]]);
                    let more = self.temper.pressure(&frames, &their_frames, heard, is_itself);
                    own[side] = own[side].plus(more, theirs.demands[their_side]);
                }
            }
        }
        for side in [0, 1].into_iter().filter(|_| arrives) {
            self.pressures.set(Hop::new(pair, side).index(), own[side]);
        }
    }

    fn strain(&self, hop: usize) -> f32 {
        let (link, side) = (self.links[hop / 2], hop % 2);
        let Some(link) = link.filter(|link| link.frames[side].is_some()) else {
            return 0.0;
        };
        let Pressure { sensed, own, hidden } = self.pressures[hop];
        let hidden = self.temper.fear * hidden.max(0.0);
        let sum = sensed + own + hidden;
        let strain = 0.5 * (sum + (sum * sum - 4.0 * sensed * hidden).max(0.0).sqrt());
        strain * self.weights[hop] * if link.is_answered { 1.0 } else { UNANSWERED }
    }
}

impl Model for Contention<'_> {
    fn term_count(&self) -> usize {
        self.pressures.len()
    }

    fn update(&mut self, wiring: &Wiring, radios: &Marks, pairs: &Marks, terms: &mut Terms) {
        let of_radios =
            radios.list().iter().flat_map(|&radio| wiring.hops(radio)).map(|hop| hop.pair());
        for pair in pairs.list().iter().copied().chain(of_radios) {
            self.look_at(wiring, pair, terms);
        }
        for place in 0..self.links.changes().len() {
            let (pair, before) = self.links.changes()[place];
            let (after, pair) = (self.links[pair], pair as u32);
            match (before, after) {
                (Some(before), Some(after)) if !self.moved.has(pair) => {
                    let more = [0, 1].map(|side| after.demands[side] - before.demands[side]);
                    self.spread(wiring, pair, after, more, false);
                }
                _ => {
                    before.into_iter().for_each(|it| {
                        self.spread(wiring, pair, it, it.demands.map(|it| -it), false)
                    });
                    after
                        .into_iter()
                        .for_each(|it| self.spread(wiring, pair, it, it.demands, true));
                }
            }
            [0, 1].into_iter().for_each(|side| _ = self.pressed.add(2 * pair + side));
        }
        for &hop in self.pressed.list() {
            terms.set(hop as usize, self.strain(hop as usize).into());
        }
        self.moved.clear();
        self.changed.clear();
        self.pressed.clear();
    }

    fn keep(&mut self) {
        self.links.keep();
        self.pressures.keep();
    }

    fn undo(&mut self) {
        self.links.undo();
        self.pressures.undo();
    }
}

impl Temper {
    pub(crate) const USUAL: Self = Self { fear: 2.0, fade: 10.0, kinship: 0.5 };

    /// What one Mbps of `source` does to `victim`. `heard` has the victim's sender and then its receiver, each
    /// with what it hears of the source's sender and of its receiver.
    #[inline(always)]
    fn pressure(
        &self,
        victim: &Frames,
        source: &Frames,
        heard: [[f32; 2]; 2],
        is_itself: bool,
    ) -> Pressure {
        let [[data_here, answer_here], [data_there, answer_there]] = heard;
        let exchange = source.data + source.answers;
        if data_here == ITSELF {
            let (time, part) =
                (exchange + source.waiting, if is_itself { 1.0 } else { self.kinship });
            return Pressure { sensed: (1.0 - part) * time, own: part * time, hidden: 0.0 };
        }
        if data_here >= victim.senses[0] {
            return Pressure { sensed: exchange + 0.25 * source.waiting, own: 0.0, hidden: 0.0 };
        }
        let harm = |level: f32| (1.0 + (level - victim.bears) / self.fade).clamp(0.0, 1.0).powi(3);
        let (by_data, by_answer) = (harm(data_there), harm(answer_there));
        let distracts = if data_there >= victim.senses[1] { 1.0 } else { by_data };
        let hidden = source.data * distracts + victim.data * by_data.max(by_answer);
        let sensed = if answer_here >= victim.senses[0] { source.answers } else { 0.0 };
        Pressure { sensed, own: 0.0, hidden }
    }
}

impl Pressure {
    #[inline(always)]
    fn plus(self, more: Self, demand: f32) -> Self {
        Self {
            sensed: self.sensed + demand * more.sensed,
            own: self.own + demand * more.own,
            hidden: self.hidden + demand * more.hidden,
        }
    }
}

impl Link {
    fn of(wiring: &Wiring, pair: u32) -> Option<Self> {
        let (site, joint) = (wiring.site, wiring.joint(pair)?);
        let way = &site.pairs.pair(pair).ways[usize::from(joint.way)];
        let senses = joint.radios.map(|radio| site.stock.kit(radio).senses);
        let signals = [0, 1].map(|side| wiring.signal(Hop::new(pair, side), joint));
        let demands = wiring.loads[pair as usize].demands.map(|demand| demand as f32);
        let frames = |side: usize| {
            let ladder = site.pairs.ladder(way, side).filter(|_| demands[side] > 0.0)?;
            let top = ladder.up_to(signals[side]).first()?;
            let Occupancy { data, answers, waiting, .. } = top.occupancy?;
            let tolerance = Dbm(signals[side].into()).to_milliwatts().0 / top.sinr - ladder.noise;
            let [data, answers, waiting] = [data, answers, waiting].map(|share| share as f32);
            let bears = 10.0 * (tolerance.max(0.01 * ladder.noise) as f32).log10();
            Some(Frames { data, answers, waiting, bears, senses: [senses[side], senses[1 - side]] })
        };
        Some(Self {
            radios: joint.radios,
            poses: [wiring.pose(joint.radios[0])?, wiring.pose(joint.radios[1])?],
            demands,
            frames: [0, 1].map(frames),
            is_answered: signals[0] >= senses[1] && signals[1] >= senses[0],
        })
    }

    fn dead(self) -> f32 {
        (0..2).filter(|&side| self.frames[side].is_none()).map(|side| self.demands[side]).sum()
    }
}

impl Around {
    fn gather(&mut self, wiring: &Wiring, link: &Link) {
        self.radios
            .list()
            .iter()
            .for_each(|&radio| self.levels[radio as usize] = [[SILENCE; 2]; 2]);
        self.radios.clear();
        self.pairs.clear();
        for (side, (&radio, &pose)) in link.radios.iter().zip(&link.poses).enumerate() {
            let mut note = |other: u32, levels: [f32; 2]| {
                self.levels[other as usize][side] = levels;
                if self.radios.add(other) {
                    wiring.hops(other).iter().for_each(|hop| _ = self.pairs.add(hop.pair()));
                }
            };
            wiring.visit_around(radio, pose, &mut note);
            note(radio, [ITSELF; 2]);
        }
    }
}
