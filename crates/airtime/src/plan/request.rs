//! What a plan is asked for.

use airtime_blueprint::Access;
use airtime_conflict::Model;
use airtime_formats::PlanRecord;
use airtime_planner::Routing;
use airtime_radio::Rates;
use airtime_scheduler::{Method, Objective};

use crate::request::{Input, Purpose, Request, RequestError};

/// A network to [plan](crate::plan). Each field has the default and the meaning of the flag of `airtime plan` with
/// its name.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PlanRequest {
    /// The network, its traffic and its hardware, with the time limit and the seed. The fields that are about a
    /// schedule, such as `rates` or `objective`, must have their defaults.
    pub network: Request,
    /// The way of access, with the efficiency of polled gear. Default: 802.11's contention.
    pub mac: Access,
    /// The numbers of the channels that open radios may take, in place of a count.
    pub channel_list: Vec<u32>,
    /// A plan to begin from, and to change little.
    pub start: Option<Input<PlanRecord>>,
}

impl PlanRequest {
    /// The defaults for this network.
    pub fn new(network: Request) -> Self {
        Self { network, ..Self::default() }
    }

    /// Sets the way of access, and any efficiency that is given beside it.
    ///
    /// # Errors
    /// If there is one, and the access is not polled.
    pub fn set_mac(&mut self, mac: Access, efficiency: Option<f64>) -> Result<(), RequestError> {
        let is_stray = efficiency.is_some() && mac.efficiency().is_none();
        self.network.refuse(&[(is_stray, "`efficiency` needs `mac` polled")])?;
        self.mac = efficiency.map_or(mac, |efficiency| Access::Polled { efficiency });
        Ok(())
    }

    pub(crate) fn check(&self) -> Result<(), RequestError> {
        let network = &self.network;
        let is_for_schedule = network.routing != Routing::Auto
            || network.rates != Rates::Fixed
            || !network.backoff.is_empty()
            || network.objective != Objective::MaxMin
            || network.interference != Model::Summed
            || network.acks
            || network.method != Method::Auto
            || network.frame_slots.is_some();
        network.refuse(&[
            (
                self.mac.validate().is_err(),
                "`efficiency` must be a share of the raw rate: above 0, and at most 1",
            ),
            (
                network.channels.is_some() && !self.channel_list.is_empty(),
                "`channels` cannot be used with `channel_list`",
            ),
            (network.start.is_some(), "a plan starts from a plan, and not from a result"),
            (
                is_for_schedule,
                "a plan takes none of `routing`, `rates`, `backoff`, `objective`, `interference`, `acks`, `method` and `frame_slots`",
            ),
        ])?;
        network.check(Purpose::Plan)
    }
}
