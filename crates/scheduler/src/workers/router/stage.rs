//! The links that the router has before it. A table of all candidates could be vast, so it has those in use
//! and the most promising of the others, and is drawn up anew from time to time.

use airtime_conflict::LinkId;

use crate::Deadline;
use crate::core::frame::Member;
use crate::core::roads::Roads;
use crate::model::choices::Choices;
use crate::model::menu::Mode;
use crate::model::shortlist::Shortlist;
use crate::model::slot_model::SlotModel;
use crate::model::table::Table;

/// With no more beams than this, all candidates are on the stage.
const MOST_WITHOUT_CHOOSING: usize = 400;
/// Each node of each stream gets so many links that are not in use.
const NEWCOMERS: usize = 2;
/// Each stage that one has had in vain counts this much against it.
const DOUBT: f64 = 0.3;

pub(super) struct Stage {
    /// Ascending.
    pub(super) links: Vec<LinkId>,
    pub(super) model: Choices,
}

/// Draws up one stage after another.
pub(super) struct Casting {
    pub(super) whole: Choices,
    /// By link, the stages that it has had since it was last in use.
    idle_stages: Vec<u16>,
}

impl Casting {
    pub(super) fn new(whole: Choices) -> Self {
        Self { idle_stages: vec![0; whole.menu.links.len()], whole }
    }

    pub(super) fn takes_all(&self) -> bool {
        self.whole.beam_count() <= MOST_WITHOUT_CHOOSING
    }

    /// To the links that `is_staged` it adds open ones that rise steeply at the potentials. `None` if it has too many
    /// beams, or the deadline comes first.
    pub(super) fn stage(
        &mut self,
        roads: &Roads,
        mut is_staged: Vec<bool>,
        (potentials, is_open): (&[f64], &[bool]),
        deadline: &Deadline,
    ) -> Option<Stage> {
        if self.takes_all() {
            is_staged.fill(true);
        } else {
            self.add_newcomers(roads, &mut is_staged, potentials, is_open);
        }
        let staged = (0..).map(LinkId).zip(is_staged).filter(|(_, is_staged)| *is_staged);
        let links: Vec<LinkId> = staged.map(|(link, _)| link).collect();
        let model = self.whole.among(&links);
        model.table(deadline)?;
        Some(Stage { links, model })
    }

    fn add_newcomers(
        &mut self,
        roads: &Roads,
        is_staged: &mut [bool],
        potentials: &[f64],
        is_open: &[bool],
    ) {
        let mut hopeful = Vec::new();
        for (link, idle) in self.idle_stages.iter_mut().enumerate() {
            if is_staged[link] {
                *idle = 0;
            } else if let Some((stream, rise)) = roads.steepest(link, potentials)
                && let Some([_, far]) =
                    roads.way(stream, link).filter(|_| rise > 0.0 && is_open[link])
            {
                let promise = rise * roads.links()[link].rate.0 / (1.0 + DOUBT * f64::from(*idle));
                hopeful.push((roads.row(stream, far), promise, link));
            }
        }
        hopeful.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        for &(.., link) in
            hopeful.chunk_by(|a, b| a.0 == b.0).flat_map(|row| row.iter().take(NEWCOMERS))
        {
            is_staged[link] = true;
            self.idle_stages[link] = self.idle_stages[link].saturating_add(1);
        }
    }
}

impl Stage {
    pub(super) fn table(&self) -> &Table {
        self.model.table(&Deadline::never()).expect("it was built with the stage")
    }

    pub(super) fn shortlist(&self, deadline: &Deadline) -> Option<&Shortlist<Mode>> {
        self.model.shortlist(&vec![1.0; self.links.len()], deadline)
    }

    pub(super) fn place(&self, link: usize) -> Option<usize> {
        self.links.binary_search(&LinkId(link as u32)).ok()
    }

    /// `None` if its link is not on the stage.
    pub(super) fn own(&self, whole: &Choices, mode: Mode) -> Option<Mode> {
        self.model.renamed(whole, mode, LinkId(self.place(mode.link())? as u32))
    }

    pub(super) fn in_whole(&self, whole: &Choices, mode: Mode) -> Option<Mode> {
        whole.renamed(&self.model, mode, self.links[mode.link()])
    }
}
