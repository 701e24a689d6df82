use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use airtime_radio::{Dbm, Milliwatts, Position, Radio, SignalTable, Signals};
use rayon::prelude::*;

use crate::tracer::Tracer;
use crate::{MOST_SITES, Scene, Settings, UrbanError, cache};

/// The signals among `sites`, to a hundredth of a decibel, on the current rayon pool.
///
/// The radio gives the power and the wavelength. A cache that is damaged, or that cannot be written,
/// costs only time.
///
/// # Errors
/// If a setting or a site is out of range, there are over [`MOST_SITES`], or tracing is interrupted.
pub fn trace(
    scene: &Scene,
    radio: &Radio,
    sites: &[Position],
    settings: &Settings,
) -> Result<Signals, UrbanError> {
    check(radio, sites, settings)?;
    if sites.len() > MOST_SITES {
        return Err(UrbanError::TooManySites { sites: sites.len(), limit: MOST_SITES });
    }
    let entry = cache::Entry::new(scene, radio, sites, settings);
    if let Some(table) = entry.as_ref().and_then(|entry| entry.load(sites.len())) {
        return Ok(table.into());
    }
    let table = trace_table(scene, radio, sites, settings)?;
    entry.inspect(|entry| entry.store(&table));
    Ok(table.into())
}

/// The signal from one transmitter at each of any number of points, as for a map. It leaves out the
/// paths that round a corner and only then reflect, which [`trace`] finds from the other end.
///
/// # Errors
/// If a setting or a site is out of range.
pub fn trace_from(
    scene: &Scene,
    radio: &Radio,
    transmitter: Position,
    points: &[Position],
    settings: &Settings,
) -> Result<Vec<Dbm>, UrbanError> {
    let sites = [points, &[transmitter]].concat();
    check(radio, &sites, settings)?;
    let tracer = Tracer::new(scene, radio, &sites, settings)?;
    let mut signals = vec![Dbm(f64::NEG_INFINITY); sites.len()];
    let holds_it = tracer
        .stacks
        .iter()
        .position(|stack| stack.sites.iter().any(|(site, _)| *site == points.len()));
    tracer.trace_stack(holds_it.unwrap_or_default(), true, &mut Vec::new(), |from, to, share| {
        if from == points.len() {
            signals[to] = signal(radio, share);
        }
    });
    signals.pop();
    Ok(signals)
}

fn check(radio: &Radio, sites: &[Position], settings: &Settings) -> Result<(), UrbanError> {
    radio.validate()?;
    settings.validate()?;
    let materials: Vec<_> =
        [settings.wall, settings.floor].into_iter().chain(settings.ground).collect();
    for (place, material) in materials.iter().enumerate() {
        if !materials[..place].contains(material) {
            material.warn_outside_range(radio.wavelength.0);
        }
    }
    let is_sound = |site: &Position| {
        site.x.abs() <= 1e9 && site.y.abs() <= 1e9 && (0.0..=1e9).contains(&site.z)
    };
    sites
        .iter()
        .position(|site| !is_sound(site))
        .map_or(Ok(()), |site| Err(UrbanError::BadSite { site }))
}

fn trace_table(
    scene: &Scene,
    radio: &Radio,
    sites: &[Position],
    settings: &Settings,
) -> Result<SignalTable, UrbanError> {
    let tracer = Tracer::new(scene, radio, sites, settings)?;
    // Each pair gets at most two parts, and their sum is the same in either order.
    let sums: Vec<Vec<AtomicU32>> =
        (0..sites.len()).map(|site| (0..site).map(|_| AtomicU32::new(0)).collect()).collect();
    let add = |one: usize, other: usize, share: f64| {
        let sum = &sums[one.max(other)][one.min(other)];
        let _ = sum.fetch_update(Relaxed, Relaxed, |bits| {
            Some((f32::from_bits(bits) + share as f32).to_bits())
        });
    };
    let stacks = tracer.stacks.len();
    let next = AtomicUsize::new(0);
    (0..rayon::current_num_threads()).into_par_iter().try_for_each(|_| {
        let mut routes = Vec::new();
        for stack in std::iter::repeat_with(|| next.fetch_add(1, Relaxed))
            .take_while(|&stack| stack < stacks)
        {
            if settings.interrupt.is_raised() {
                return Err(UrbanError::Interrupted);
            }
            if stack % 64 == 0 {
                tracing::info!(
                    "tracing rays among {} sites: {}%",
                    sites.len(),
                    100 * stack / stacks
                );
            }
            tracer.trace_stack(stack, false, &mut routes, add);
        }
        Ok(())
    })?;
    let rounded =
        |sum: AtomicU32| SignalTable::round(signal(radio, f32::from_bits(sum.into_inner()).into()));
    let rows: Vec<Vec<i16>> =
        sums.into_par_iter().map(|row| row.into_iter().map(rounded).collect()).collect();
    Ok(SignalTable::new(sites.len(), rows.into_iter().flatten().collect())?)
}

fn signal(radio: &Radio, share: f64) -> Dbm {
    let spreading = radio.wavelength.0 / (4.0 * std::f64::consts::PI);
    Dbm(radio.power.0 + Milliwatts(share * spreading * spreading).to_dbm().0)
}
