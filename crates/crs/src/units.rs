//! Units of length, by their EPSG codes.

const METERS_IN: [(u16, f64); 8] = [
    (1025, 1e-3),
    (1033, 1e-2),
    (9001, 1.0),
    (9002, 0.3048),
    (9003, 1200.0 / 3937.0),
    (9005, 0.304_797_265_4),
    (9036, 1e3),
    (9095, 0.304_800_749_1),
];

/// The systems of heights that are not in metres, each with its unit.
#[rustfmt::skip]
const HEIGHTS_IN_FEET: [(u16, u16); 9] = [
    (5702, 9003), (5754, 9095), (6130, 9002), (6131, 9002), (6132, 9002), (6360, 9003), (8050, 9002),
    (8052, 9003), (8228, 9002),
];

pub(crate) fn meters_in(unit: u16) -> Option<f64> {
    METERS_IN.into_iter().find(|&(code, _)| code == unit).map(|(_, meters)| meters)
}

/// The unit of the system of heights that has this code.
pub(crate) fn unit_of_heights(system: u16) -> u16 {
    HEIGHTS_IN_FEET.into_iter().find(|&(code, _)| code == system).map_or(9001, |(_, unit)| unit)
}
