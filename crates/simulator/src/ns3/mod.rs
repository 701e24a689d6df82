//! The same network for ns-3, as a program that is always the same and a text that it reads.

use std::fmt::Write;

use airtime_radio::{Decibels, Mbps, Milliwatts, Radio, Rate, Standard};

use crate::air::hearing::{FAINTEST, heard_among};
use crate::air::stations::{Station, Stations};
use crate::air::timing::like_control;
use crate::error::SimulationError;
use crate::scenario::Scenario;
use crate::settings::{Mac, Settings};
use crate::simulation::DEFAULT_SECONDS;

/// How a scenario begins. The load comes next.
const HEADING: &str = "# Written by Airtime. wifi.cc says what each line means.\nrun ";
const LEGACY_MBPS: [f64; 8] = [6.0, 9.0, 12.0, 18.0, 24.0, 36.0, 48.0, 54.0];

/// A program for ns-3.37 that runs a scenario under 802.11. Each text begins with a comment that says
/// "Written by Airtime".
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ns3Program {
    /// `wifi.cc`.
    pub source: &'static str,
    /// `build.sh`, which builds `wifi` beside it against Debian's `libns3-dev`.
    pub build: &'static str,
    /// `scenario.txt`, which `wifi` reads.
    pub scenario: String,
}

impl Ns3Program {
    /// The names of its files.
    pub const FILES: [&str; 3] = ["wifi.cc", "build.sh", "scenario.txt"];

    /// Their texts.
    pub fn texts(&self) -> [&str; 3] {
        [self.source, self.build, &self.scenario]
    }

    /// The same, with another load as its default.
    #[must_use]
    pub fn at_load(mut self, load: Mbps) -> Self {
        let start = HEADING.len();
        if let Some(length) = self.scenario.get(start..).and_then(|rest| rest.find(' ')) {
            self.scenario.replace_range(start..start + length, &load.0.to_string());
        }
        self
    }
}

/// The program for `scenario` under [`Mac::Csma`], whatever the settings' way of access.
/// `load` and the settings' seconds and seed are its defaults.
///
/// # Errors
/// As [`simulate`](crate::simulate), and if ns-3.37 lacks a radio's standard or rate, or radios that hear
/// each other differ in standard or overlap only in part.
pub fn ns3_program(
    scenario: &Scenario,
    settings: &Settings,
    load: Mbps,
) -> Result<Ns3Program, SimulationError> {
    settings.validate()?;
    let stations = Stations::new(scenario, &Settings { mac: Mac::Csma, ..settings.clone() })?;
    let mut text = HEADING.to_owned();
    let mut line = |line: String| _ = writeln!(text, "{line}");
    let seconds = settings.seconds.unwrap_or(DEFAULT_SECONDS);
    let (bytes, rts) = (settings.packet_bytes, u8::from(settings.rts));
    line(format!("{} {seconds} {} {bytes} {rts}", load.0, settings.seed));
    for station in &stations.list {
        line(radio_line(scenario, station)?);
    }
    for (listener, senders) in heard_among(&scenario.airspace, &stations).iter().enumerate() {
        for &(sender, power) in senders {
            check_alike(&stations, sender as usize, listener)?;
            line(format!("signal {sender} {listener} {:.4}", Milliwatts(power.into()).to_dbm().0));
        }
    }
    for (link, hop) in scenario.links.iter().zip(&stations.hops) {
        line(match hop {
            Some(hop) => {
                let mode = mode_name(&preset_of(&stations.list[hop.from])?, hop.mode.rate)?;
                format!("link {} {} {mode}", hop.from, hop.to)
            }
            None => format!("wire {}", link.rate.0),
        });
    }
    for flow in &scenario.flows {
        let links = scenario.steps[flow.steps.clone()].iter().map(|step| format!(" {}", step.link));
        line(format!("flow {}{}", flow.demand, links.collect::<String>()));
    }
    Ok(Ns3Program {
        source: include_str!("wifi.cc"),
        build: include_str!("build.sh"),
        scenario: text,
    })
}

fn radio_line(scenario: &Scenario, station: &Station) -> Result<String, SimulationError> {
    let (radio, standard) = (scenario.airspace.radio_at(station.end), station.standard);
    let (noise, preset) = (station.noise.to_dbm(), preset_of(station)?);
    let needs = |rate: Rate| (rate.sensitivity - radio.noise).0;
    let mut line = format!(
        "radio {} {} {} {:.4} {:.4} {:.4} {:.4}",
        station.dial,
        standard.name(),
        preset.width_mhz.unwrap_or(20.0),
        noise.0,
        (noise + Decibels(FAINTEST.0 - 0.01)).0,
        station.carrier_sense.to_dbm().0,
        needs(radio.rates.rates()[0]),
    );
    for mbps in [6.0, 12.0, 24.0] {
        line += &format!(" OfdmRate{mbps}Mbps {:.4}", needs(like_control(radio, standard, mbps)));
    }
    // A rate that ns-3 lacks matters only if a link has it.
    for &rate in radio.rates.rates() {
        line.extend(mode_name(&preset, rate).map(|name| format!(" {name} {:.4}", needs(rate))));
    }
    Ok(line)
}

fn preset_of(station: &Station) -> Result<Radio, SimulationError> {
    let (name, width) = (station.standard.name(), station.width_mhz);
    let preset = match station.standard {
        Standard::G | Standard::N if width == 20.0 => Radio::preset(name),
        Standard::Ac | Standard::Ax => Radio::preset(&format!("{name}-{width}")),
        _ => None,
    };
    preset.ok_or_else(|| beyond(format!("the program has no {name} at {width} MHz")))
}

fn mode_name(preset: &Radio, rate: Rate) -> Result<String, SimulationError> {
    let scheme = preset.rates.rates().iter().position(|own| own.speed == rate.speed);
    let name = match preset.standard {
        Standard::G => {
            LEGACY_MBPS.contains(&rate.speed.0).then(|| format!("OfdmRate{}Mbps", rate.speed.0))
        }
        Standard::N => scheme.map(|scheme| format!("HtMcs{scheme}")),
        Standard::Ac => scheme.map(|scheme| format!("VhtMcs{scheme}")),
        _ => scheme.map(|scheme| format!("HeMcs{scheme}")),
    };
    let standard = preset.standard.name();
    name.ok_or_else(|| beyond(format!("{} is no rate of {standard} on one stream", rate.speed)))
}

fn check_alike(stations: &Stations, one: usize, other: usize) -> Result<(), SimulationError> {
    let kind = |station: usize| {
        let Station { dial, standard, width_mhz, .. } = stations.list[station];
        (dial, standard, width_mhz)
    };
    match kind(one) == kind(other) {
        true => Ok(()),
        false => Err(beyond(
            "some radios hear each other, but differ in standard or overlap only in part"
                .to_owned(),
        )),
    }
}

fn beyond(reason: String) -> SimulationError {
    SimulationError::BeyondNs3 { reason }
}
