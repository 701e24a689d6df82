//! Who is in a race. A new worker is one line here. Of two with equal claims, the earlier is preferred.

use crate::model::choices::Choices;
use crate::model::slot_model::SlotModel;
use crate::model::top_rates::TopRates;
use crate::price::pricing::Pricing;
use crate::workers::annealer::Annealer;
use crate::workers::columns::Columns;
use crate::workers::improver::Improver;
use crate::workers::packer::Packer;
use crate::workers::priced_bound::PricedBound;
use crate::workers::regions::Regions;
use crate::workers::router::Router;
use crate::workers::semidefinite::Semidefinite;
use crate::workers::worker::{Course, Entrant};

pub(crate) trait Roster: Pricing {
    fn on_fixed_routes(course: Course<'_, Self>) -> Vec<Entrant<'_>>;
}

pub(super) fn entrants<S: Roster>(course: Course<'_, S>) -> Vec<Entrant<'_>> {
    match course.best.demand.roads() {
        None => S::on_fixed_routes(course),
        Some(roads) if !roads.freedom.may_split => vec![Router::enter(course)],
        Some(_) => vec![
            Router::enter(course),
            Columns::enter(course),
            Semidefinite::enter(course),
            PricedBound::enter(course),
        ],
    }
}

impl Roster for TopRates {
    fn on_fixed_routes(course: Course<'_, Self>) -> Vec<Entrant<'_>> {
        vec![
            Improver::enter(course),
            Packer::enter(course),
            Columns::enter(course),
            // Under pairwise interference, exact pricing of the whole is quick.
            Regions::enter(course, false).filter(|_| course.model.is_summed()),
            Semidefinite::enter(course),
            PricedBound::enter(course),
        ]
    }
}

impl Roster for Choices {
    fn on_fixed_routes(course: Course<'_, Self>) -> Vec<Entrant<'_>> {
        let menu = &course.model.menu;
        let has_like_channels = menu.channels.len() > 1 && menu.has_free_channels();
        vec![
            Improver::enter(course).filter(|_| !course.model.is_annealed()),
            Annealer::enter(course),
            Packer::enter(course),
            Columns::enter(course),
            Regions::enter(course, false),
            Regions::enter(course, true).filter(|_| has_like_channels),
            Semidefinite::enter(course),
            PricedBound::enter(course),
        ]
    }
}
