//! Log-normal shadowing without a table: each draw is a hash of the seed and the two positions.
//! It is therefore symmetric, and the same for any order or subset of the nodes.

use crate::{Decibels, NodeId, Position};

#[derive(Debug)]
pub(crate) struct Shadowing {
    deviation: Decibels,
    site_keys: Vec<u64>,
}

/// No draw from 32-bit uniforms exceeds sqrt(2 ln 2^32) deviations.
const LARGEST_DRAW: f64 = 6.67;
const UNIFORM_STEP: f64 = 1.0 / (1u64 << 32) as f64;

impl Shadowing {
    pub(crate) fn new(deviation: Decibels, seed: u64, sites: &[Position]) -> Self {
        // Adding zero turns -0.0 into 0.0, which is the same place.
        let absorb = |key: u64, coordinate: f64| mix(key ^ (coordinate + 0.0).to_bits());
        let key = |site: &Position| [site.x, site.y, site.z].into_iter().fold(mix(seed), absorb);
        Self { deviation, site_keys: sites.iter().map(key).collect() }
    }

    pub(crate) fn among(&self, nodes: &[NodeId]) -> Self {
        let site_keys = nodes.iter().map(|node| self.site_keys[node.index()]).collect();
        Self { deviation: self.deviation, site_keys }
    }

    /// The factor on the power between two sites, by the Box-Muller transform.
    pub(crate) fn gain(&self, a: usize, b: usize) -> f64 {
        let bits = mix(self.site_keys[a].wrapping_add(self.site_keys[b]));
        let radius = (-2.0 * libm::log(((bits >> 32) + 1) as f64 * UNIFORM_STEP)).sqrt();
        let angle = std::f64::consts::TAU * f64::from(bits as u32) * UNIFORM_STEP;
        Decibels(self.deviation.0 * radius * libm::cos(angle)).to_ratio()
    }

    pub(crate) fn largest_gain(&self) -> f64 {
        Decibels(self.deviation.0 * LARGEST_DRAW).to_ratio()
    }
}

/// One step of SplitMix64.
fn mix(state: u64) -> u64 {
    let mut bits = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
