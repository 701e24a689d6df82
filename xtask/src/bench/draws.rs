//! Seeded numbers for made-up networks.

/// Knuth's linear congruential generator, with its state.
pub(super) struct Draws(pub(super) u64);

impl Draws {
    /// From 0 up to 1.
    pub(super) fn draw(&mut self) -> f64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }
}
