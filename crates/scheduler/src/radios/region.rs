//! Bounds from parts of the network. Leaving links out only makes scheduling easier, so the exact
//! optimum of any region bounds the whole.

use airtime_radio::NodeId;

use super::columns::{Columns, Reached};
use crate::core::best::{Answer, Best};
use crate::core::demand::Demand;
use crate::core::frame::{Member, Span};
use crate::model::menu::{Choice, Menu, Mode};
use crate::model::table::Table;
use crate::{Deadline, ScheduleError};

const FIRST_SIZE: usize = 16;
/// Exact pricing has no hope past this.
const LARGEST_SIZE: usize = 400;

/// The links at one node share its radios.
pub(crate) fn offer_busiest_node(menu: &Menu, best: &Best<'_, Mode>) {
    let needs = best.demand.needs(&vec![1.0; best.demand.usages.len()]);
    let mut loads = vec![0.0; menu.airspace.signals().node_count()];
    for (link, need) in menu.links.iter().zip(&needs) {
        [link.from, link.to].iter().for_each(|node| loads[node.index()] += need);
    }
    let radios = |node: NodeId| f64::from(menu.airspace.radios_at(node));
    let busy = (0..).map(NodeId).zip(loads).map(|(node, load)| (load / radios(node), node));
    if let Some((_, node)) = busy.max_by(|a, b| a.0.total_cmp(&b.0)) {
        let weights: Vec<f64> =
            menu.links.iter().map(|link| f64::from(link.from == node || link.to == node)).collect();
        best.offer_bound(&weights, radios(node));
    }
}

/// Solves ever larger regions of a max-min problem.
pub(crate) struct Regions {
    menu: Menu,
    /// The whole's channels, if `menu` has only one of them.
    copies: f64,
    size: usize,
    /// The slots of the last region that was tried, on the whole's beams.
    kept: Vec<Vec<Choice>>,
    /// The same for the last that was solved.
    solved: Vec<Vec<Choice>>,
}

impl Regions {
    pub(crate) fn new(menu: &Menu) -> Self {
        Self {
            menu: menu.clone(),
            copies: 1.0,
            size: FIRST_SIZE,
            kept: Vec::new(),
            solved: Vec::new(),
        }
    }

    /// Prices on one channel are far quicker to prove, and as good where no node runs out of radios.
    pub(crate) fn on_one_channel(menu: &Menu) -> Self {
        Self { copies: menu.channels.len() as f64, ..Self::new(&menu.on_one_channel()) }
    }

    /// The slots of the last region that was solved.
    pub(crate) fn slots(&self) -> &[Vec<Choice>] {
        if self.copies == 1.0 { &self.solved } else { &[] }
    }

    fn is_done(&self) -> bool {
        self.size > LARGEST_SIZE
    }

    /// A region is the links on which `prices` spend most.
    pub(crate) fn work(
        &mut self,
        whole: &Best<'_, Mode>,
        prices: &[f64],
        deadline: &Deadline,
    ) -> Result<(), ScheduleError> {
        let needs = whole.demand.needs(&[1.0]);
        let mut ranked: Vec<u32> =
            (0..needs.len() as u32).filter(|&link| needs[link as usize] > 0.0).collect();
        let spent = |link: u32| (prices[link as usize] + 1e-9) * needs[link as usize];
        ranked.sort_by(|&a, &b| spent(b).total_cmp(&spent(a)));
        let deadline = &whole.until_closed(deadline);
        while !self.is_done() && !deadline.has_passed() {
            let mut links = ranked[..self.size.min(ranked.len())].to_vec();
            links.sort_unstable();
            if self.solve(whole, &links, &needs, deadline)? {
                self.size = if links.len() == ranked.len() {
                    usize::MAX
                } else {
                    self.size + self.size / 5
                };
            }
        }
        Ok(())
    }

    /// Offers the region's bound, and returns whether it has no better one to give.
    fn solve(
        &mut self,
        whole: &Best<'_, Mode>,
        links: &[u32],
        needs: &[f64],
        deadline: &Deadline,
    ) -> Result<bool, ScheduleError> {
        let menu = self.menu.among(links);
        let Some(table) = Table::new(&menu, deadline) else { return Ok(false) };
        let demand =
            Demand::single(&links.iter().map(|&link| needs[link as usize]).collect::<Vec<_>>());
        // A region need not be solved much more closely than the whole is.
        let gap = whole.target_gap().max(whole.gap().min(1.0) / 30.0);
        let best = menu.best(&demand, gap, whole.bound() / self.copies);
        let local = |choice: &Choice| {
            let link = self.menu.beams[choice.beam as usize].link;
            let place = links
                .binary_search(&link)
                .ok()
                .filter(|_| usize::from(choice.channel) < menu.channels.len())?;
            Some(Choice {
                beam: menu.beams_of(place as u32).start + choice.beam
                    - self.menu.beams_of(link).start,
                ..*choice
            })
        };
        let in_region = |choices: &Vec<Choice>| Span {
            length: 0.0,
            members: table.rated(&menu, &choices.iter().filter_map(local).collect::<Vec<_>>()),
        };
        self.kept.extend(
            whole
                .answer()
                .frame
                .iter()
                .map(|span| span.members.iter().map(|mode| mode.choice).collect()),
        );
        let mut columns = Columns::new(
            &menu,
            &table,
            &best,
            self.kept.iter().map(in_region).collect(),
            self.size as u64,
        )?;
        let is_solved = columns.work(true, deadline)? == Reached::Optimum || best.is_closed();
        drop(columns);

        let Answer { frame, weights: own, bound, value, .. } = best.into_answer();
        let mut weights = vec![0.0; needs.len()];
        links.iter().zip(own).for_each(|(&link, weight)| weights[link as usize] = weight);
        whole.offer_bound(&weights, self.copies * bound * whole.demand.spend(&weights));
        tracing::debug!(size = links.len(), value, bound = whole.bound(), is_solved, "region");
        let global = |mode: &Mode| {
            let offset = mode.choice.beam - menu.beams_of(mode.link() as u32).start;
            Choice { beam: self.menu.beams_of(links[mode.link()]).start + offset, ..mode.choice }
        };
        self.kept = frame.iter().map(|span| span.members.iter().map(global).collect()).collect();
        if is_solved {
            self.solved.clone_from(&self.kept);
        } else {
            self.kept.extend_from_slice(&self.solved);
        }
        Ok(is_solved)
    }
}
