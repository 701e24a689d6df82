//! Diffraction around a smooth sphere: ITU-R P.1812, sections 4.3.2 and 4.3.3. Lengths are in metres,
//! but for the first term, whose constants are for kilometres and gigahertz.

use std::f64::consts::FRAC_PI_3;

use airtime_radio::Meters;
use libm::{acos, cbrt, cos, log10, pow};

/// Four thirds of 6,371 km: rays bend as if they were straight over an earth of this size.
pub const EFFECTIVE_EARTH_RADIUS: Meters = Meters(6_371_000.0 * 4.0 / 3.0);

/// Of land, as in section 4.3.3. The conductivity is in siemens per metre.
const PERMITTIVITY: f64 = 22.0;
const CONDUCTIVITY: f64 = 0.003;

pub(crate) fn gigahertz(wavelength: f64) -> f64 {
    Meters::wavelength_at(1e3).0 / wavelength
}

/// In decibels, between antennas at `heights` above the sphere.
pub(crate) fn spherical_loss(length: f64, heights: [f64; 2], wavelength: f64) -> f64 {
    let radius = EFFECTIVE_EARTH_RADIUS.0;
    let [start, end] = heights;
    let grazing_radius = 0.5 * (length / (start.sqrt() + end.sqrt())).powi(2);
    if grazing_radius >= radius {
        return first_term(length, heights, radius, wavelength);
    }
    let near = length * reflection_point(length, heights);
    let far = length - near;
    let above_tangent = |height: f64, distance: f64| height - distance * distance / (2.0 * radius);
    let clearance = (above_tangent(start, near) * far + above_tangent(end, far) * near) / length;
    let needed = 0.552 * (near * far * wavelength / length).sqrt();
    if clearance >= needed {
        return 0.0;
    }
    (1.0 - clearance / needed) * first_term(length, heights, grazing_radius, wavelength).max(0.0)
}

/// As a fraction of the length.
fn reflection_point(length: f64, [start, end]: [f64; 2]) -> f64 {
    let imbalance = (start - end) / (start + end);
    let curvature = length * length / (4.0 * EFFECTIVE_EARTH_RADIUS.0 * (start + end));
    let angle = acos(1.5 * imbalance * (3.0 * curvature / (curvature + 1.0).powi(3)).sqrt());
    let offset =
        2.0 * ((curvature + 1.0) / (3.0 * curvature)).sqrt() * cos(FRAC_PI_3 + angle / 3.0);
    (0.5 * (1.0 + offset)).clamp(0.0, 1.0)
}

/// The first term of the residue series, for vertical polarisation.
fn first_term(length: f64, heights: [f64; 2], radius: f64, wavelength: f64) -> f64 {
    let frequency = gigahertz(wavelength);
    let radius_km = radius / 1e3;
    let ohmic = (18.0 * CONDUCTIVITY / frequency).powi(2);
    let horizontal =
        0.036 / cbrt(radius_km * frequency) / ((PERMITTIVITY - 1.0).powi(2) + ohmic).sqrt().sqrt();
    let admittance = horizontal * (PERMITTIVITY * PERMITTIVITY + ohmic).sqrt();
    let square = admittance * admittance;
    let ground = (1.0 + 1.6 * square + 0.67 * square * square)
        / (1.0 + 4.5 * square + 1.53 * square * square);

    let distance = 21.88 * ground * cbrt(frequency / (radius_km * radius_km)) * length / 1e3;
    let distance_gain = match distance >= 1.6 {
        true => 11.0 + 10.0 * log10(distance) - 17.6 * distance,
        false => -20.0 * log10(distance) - 5.6488 * pow(distance, 1.425),
    };
    let per_meter = 0.9575 * ground * ground * cbrt(frequency * frequency / radius_km);
    let height_gain = |meters: f64| {
        let height = per_meter * meters;
        let gain = match height > 2.0 {
            true => 17.6 * (height - 1.1).sqrt() - 5.0 * log10(height - 1.1) - 8.0,
            false => 20.0 * log10(height + 0.1 * height.powi(3)),
        };
        gain.max(2.0 + 20.0 * log10(admittance))
    };
    -distance_gain - height_gain(heights[0]) - height_gain(heights[1])
}
