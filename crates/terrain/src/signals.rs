//! The signals among all sites.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use airtime_deadline::Interrupt;
use airtime_radio::{Dbm, Meters, NodeId, Position, Radio, SignalTable, Signals};
use rayon::prelude::*;

use crate::diffraction::Diffraction;
use crate::ground::{MOST_POINTS, Site};
use crate::spherical::gigahertz;
use crate::{Ground, TerrainError};

/// The signals among this many sites take 0.6 GB.
pub const MOST_SITES: usize = 24_000;
/// Where the Recommendation holds, by its section 1.
const GIGAHERTZ: RangeInclusive<f64> = 0.03..=6.0;
/// Sites whose paths are found between two reports of progress.
const BATCH: usize = 256;

/// The signals among `sites`, whose `z` is above the ground, to a hundredth of a decibel. They are the
/// same on any number of threads of the current rayon pool. Paths that cross voids get a warning.
///
/// The radio gives the power and the wavelength. The time is that of a profile for each pair.
///
/// # Errors
/// If a site is in a void, a site or a path is off the tiles, there are over [`MOST_SITES`], or
/// `interrupt` is raised.
pub fn signals(
    ground: &Ground,
    radio: &Radio,
    sites: &[Position],
    interrupt: &Interrupt,
) -> Result<Signals, TerrainError> {
    check(radio, sites)?;
    let placed = (0..).map(NodeId).zip(sites).map(|(site, &position)| {
        ground.site(position).map_err(|missing| TerrainError::Site { site, missing })
    });
    let paths = Paths {
        ground,
        radio,
        sites: placed.collect::<Result<_, _>>()?,
        diffraction: Diffraction::new(radio.wavelength, MOST_POINTS),
        interrupt,
    };
    let pairs = sites.len() * sites.len().saturating_sub(1) / 2;
    let mut hundredths = Vec::with_capacity(pairs);
    let mut voids = Vec::new();
    for first in (0..sites.len()).step_by(BATCH) {
        let done = 100 * hundredths.len() / pairs.max(1);
        tracing::info!("following the ground among {} sites: {done}%", sites.len());
        let batch = (first..sites.len().min(first + BATCH)).into_par_iter().with_max_len(1);
        for row in batch.map(|site| paths.to_earlier_sites(site)).collect::<Vec<_>>() {
            let row = row?;
            hundredths.extend(row.hundredths);
            voids.push((row.with_voids, row.longest_void));
        }
    }
    let with_voids: usize = voids.iter().map(|(count, _)| count).sum();
    if with_voids > 0 {
        let longest = voids.iter().map(|&(_, longest)| longest).fold(0.0, f64::max);
        tracing::warn!(
            "{with_voids} of {pairs} paths cross voids in the terrain, for up to {longest:.0} m; the ground there is taken as an even slope, so use void-filled tiles if it is not"
        );
    }
    Ok(SignalTable::new(sites.len(), hundredths)?.into())
}

fn check(radio: &Radio, sites: &[Position]) -> Result<(), TerrainError> {
    radio.validate()?;
    if sites.len() > MOST_SITES {
        return Err(TerrainError::TooManySites { sites: sites.len(), limit: MOST_SITES });
    }
    let frequency = gigahertz(radio.wavelength.0);
    if !GIGAHERTZ.contains(&frequency) {
        tracing::warn!(
            "the terrain model is for 30 MHz to 6 GHz; at {frequency:.3} GHz it is stretched, and knows nothing of rain or air"
        );
    }
    let is_sound = |site: &Position| {
        site.x.abs() <= 1e9 && site.y.abs() <= 1e9 && (0.0..=1e9).contains(&site.z)
    };
    match sites.iter().position(|site| !is_sound(site)) {
        Some(site) => Err(TerrainError::BadSite { site: NodeId(site as u32) }),
        None => Ok(()),
    }
}

struct Paths<'a> {
    ground: &'a Ground,
    radio: &'a Radio,
    sites: Vec<Site>,
    diffraction: Diffraction,
    interrupt: &'a Interrupt,
}

#[derive(Default)]
struct Row {
    hundredths: Vec<i16>,
    with_voids: usize,
    longest_void: f64,
}

impl Paths<'_> {
    fn to_earlier_sites(&self, site: usize) -> Result<Row, TerrainError> {
        if self.interrupt.is_raised() {
            return Err(TerrainError::Interrupted);
        }
        let to = &self.sites[site];
        let mut row = Row::default();
        let mut space = Vec::new();
        for (other, from) in (0..).map(NodeId).zip(&self.sites[..site]) {
            let profile = self.ground.profile_in(space, from, to).map_err(|missing| {
                TerrainError::Path { from: other, to: NodeId(site as u32), missing }
            })?;
            let antennas = [from, to].map(|end| Meters(end.position.z));
            let rise = (to.elevation + to.position.z) - (from.elevation + from.position.z);
            let distance = libm::hypot(profile.length.0, rise).max(1.0);
            let free_space = 20.0 * libm::log10(4.0 * PI * distance / self.radio.wavelength.0);
            let loss = free_space + self.diffraction.loss(&profile, antennas).0;
            row.hundredths.push(SignalTable::round(Dbm(self.radio.power.0 - loss)));
            row.with_voids += usize::from(profile.longest_void.0 > 0.0);
            row.longest_void = row.longest_void.max(profile.longest_void.0);
            space = profile.heights;
        }
        Ok(row)
    }
}
