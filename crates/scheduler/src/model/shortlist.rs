//! A few modes for each link, with what they do to each other.
//!
//! This is how the searches that know no choices serve any radios. At top rates each link has its one
//! mode. With choices, some modes are *planned* to carry a part of their link's need, and a crowded link
//! has more to fall back on.

use std::ops::Range;

use airtime_conflict::LinkId;

use super::instance::Instance;
use super::near_field::NearField;
use super::shares::Shares;
use crate::core::frame::Member;
use crate::core::lazy::Lazy;
use crate::core::policy::MOST_IN_ANY_TABLE;
use crate::{Deadline, ScheduleError};

pub(crate) struct Shortlist<M> {
    /// Its vertices are the modes.
    pub(crate) instance: Instance,
    /// Whether these are all the modes that there are, one for each link. Only then do its bounds hold.
    pub(crate) is_complete: bool,
    /// By link. Each link's first is planned, and at its top rate.
    modes: Vec<M>,
    parts: Vec<f64>,
    starts: Vec<u32>,
    shares: Lazy<Shares>,
    near_field: Lazy<NearField>,
}

impl Shortlist<LinkId> {
    pub(crate) fn complete(instance: Instance) -> Self {
        let modes = (0..instance.len() as u32).map(|link| (LinkId(link), 1.0)).collect();
        Self { is_complete: true, ..Self::new(instance, modes) }
    }
}

impl<M: Member> Shortlist<M> {
    /// From each mode with its part.
    pub(crate) fn new(instance: Instance, modes: Vec<(M, f64)>) -> Self {
        let mut starts = vec![0];
        for own in modes.chunk_by(|a, b| a.0.link() == b.0.link()) {
            starts.push(starts[starts.len() - 1] + own.len() as u32);
        }
        let (modes, parts) = modes.into_iter().unzip();
        Self {
            instance,
            is_complete: false,
            modes,
            parts,
            starts,
            shares: Lazy::new(),
            near_field: Lazy::new(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.modes.len()
    }

    /// Whether some link has more than one mode.
    pub(crate) fn has_alternatives(&self) -> bool {
        self.modes.len() >= self.starts.len()
    }

    #[inline]
    pub(crate) fn modes_of(&self, link: usize) -> Range<u32> {
        self.starts[link]..self.starts[link + 1]
    }

    #[inline]
    pub(crate) fn member(&self, mode: u32) -> M {
        self.modes[mode as usize]
    }

    pub(crate) fn members(&self, modes: &[u32]) -> Vec<M> {
        modes.iter().map(|&mode| self.member(mode)).collect()
    }

    /// Those of `members` that are listed.
    pub(crate) fn modes(&self, members: &[M]) -> Vec<u32> {
        let find = |member: &M| self.modes_of(member.link()).find(|&at| self.member(at) == *member);
        members.iter().filter_map(find).collect()
    }

    /// The part of its link's need that a mode is planned to carry.
    pub(crate) fn part(&self, mode: u32) -> f64 {
        self.parts[mode as usize]
    }

    /// Each mode's planned part of the links' needs.
    pub(crate) fn planned(&self, needs: &[f64]) -> Vec<f64> {
        self.modes.iter().zip(&self.parts).map(|(mode, part)| part * needs[mode.link()]).collect()
    }

    /// The same for needs in whole slots, which stay whole.
    pub(crate) fn whole_parts(&self, counts: &[f64]) -> Vec<f64> {
        self.planned(counts).into_iter().map(|part| (part + 1e-9).floor()).collect()
    }

    /// Each mode's weight, from those of the links.
    pub(crate) fn weights(&self, weights: &[f64]) -> Vec<f64> {
        self.modes.iter().map(|mode| weights[mode.link()] * mode.airtime()).collect()
    }

    /// The table of all pairs. `None` if the deadline comes first.
    pub(crate) fn shares(&self, deadline: &Deadline) -> Result<Option<&Shares>, ScheduleError> {
        if self.len() > MOST_IN_ANY_TABLE {
            return Err(ScheduleError::TooManyLinks {
                links: self.len(),
                limit: MOST_IN_ANY_TABLE,
            });
        }
        Ok(self.shares.get_or_try(|| Shares::until(&self.instance, deadline)))
    }

    /// It is built once, for modes that run for the shares of the time that are first given.
    pub(crate) fn near_field(&self, times: &[f64], deadline: &Deadline) -> Option<&NearField> {
        self.near_field.get_or_try(|| NearField::until(&self.instance, times, deadline))
    }
}
