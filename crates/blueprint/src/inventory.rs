//! A plan against the radios and links that were at hand.

use airtime_conflict::Airspace;
use airtime_radio::{Antenna, Build, Mbps, Medium};

use crate::ceiling::Ceiling;
use crate::error::{BlueprintError, Flaw};
use crate::plan::{Mounted, Plan, radios_of};
use crate::settings::Settings;
use crate::site::{Kit, Steering, Stock, bit};

impl Plan {
    /// Checks that it keeps to the equipment, the channels and the build of `settings`. Returns their *ceiling*:
    /// no plan on them that serves these flows from these gateways gives a unit of demand more, whatever its routes.
    /// `world` has the signals and the positions, and the plan has been [checked](Self::check).
    ///
    /// # Errors
    /// If the equipment or the build is not sound, or the plan has what they lack.
    pub fn check_against(
        &self,
        world: &Airspace,
        settings: &Settings,
    ) -> Result<Mbps, BlueprintError> {
        let stock = Stock::new(world, &settings.equipment, &settings.build, &settings.channels)?;
        let mut is_taken = vec![false; stock.radio_count()];
        let mut ends = Vec::new();
        for (radio, mounted) in self.radios.iter().enumerate() {
            let own = stock.radios_at(mounted.antenna.node);
            let able =
                own.filter(|&it| !is_taken[it as usize] && is_of(&stock, stock.kit(it), mounted));
            // One that has little choice is of least use to the others.
            let freedom = |&it: &u32| {
                (stock.kit(it).dials.count_ones(), stock.kit(it).steering != Steering::Fixed)
            };
            let found = able.min_by_key(freedom).ok_or(Flaw::NotAtHand { radio })?;
            is_taken[found as usize] = true;
            ends.push(stock.kit(found).end);
        }
        for (place, link) in self.links.iter().enumerate() {
            let is_allowed = match (link.medium, radios_of(link)) {
                (Medium::Wireless { signal, .. }, Some([one, other])) => {
                    let [one, other] = [ends[one], ends[other]];
                    stock.best.beam(one, other).or(stock.best.beam(other, one)).is_some()
                        && stock.best.measured_signal(one, other) == signal
                }
                (Medium::Wired { capacity }, _) => {
                    let wire = stock.best.wire(link.from, link.to);
                    wire.is_some_and(|wire| wire.rate == capacity.unwrap_or(Build::UNLIMITED))
                }
                _ => false,
            };
            is_allowed.then_some(()).ok_or(Flaw::NotAllowed { link: place })?;
        }
        Ceiling::new(&stock, &self.gateways, settings.access).of_plan(self)
    }
}

fn is_of(stock: &Stock, kit: &Kit, Mounted { antenna, kind }: &Mounted) -> bool {
    let dial = antenna.tuning(stock.best.radio()).and_then(|tuning| stock.dials.find(&tuning));
    let mut expected: Antenna = kit.antenna.clone();
    (expected.channel, expected.frequency_mhz) = (antenna.channel, antenna.frequency_mhz);
    (expected.name, expected.is_aim_open) = (antenna.name.clone(), false);
    if kit.steering != Steering::Fixed {
        (expected.azimuth, expected.tilt, expected.aim) =
            (antenna.azimuth, antenna.tilt, antenna.aim);
    }
    let is_aimed = kit.steering != Steering::AtPeer || antenna.aim.is_some();
    dial.is_some_and(|dial| kit.dials & bit(dial) != 0)
        && *kind == kit.antenna.name
        && is_aimed
        && expected == *antenna
}
