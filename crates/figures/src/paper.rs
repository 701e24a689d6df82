//! What the paper reports, from CPLEX 10 on one core of an Intel E5440.

pub(crate) struct Model {
    pub(crate) name: &'static str,
    /// Its colour and symbol in charts.
    pub(crate) style: usize,
    /// Of eq. (8).
    pub(crate) log10_a: f64,
    pub(crate) b: f64,
    /// Of eq. (9).
    pub(crate) alpha: f64,
    pub(crate) beta: f64,
}

pub(crate) const MODELS: [Model; 3] = [
    Model { name: "two-ray", style: 0, log10_a: -6.7, b: 1.85, alpha: 1.09e-7, beta: 1.64 },
    Model { name: "shadowing", style: 1, log10_a: -6.1, b: 1.75, alpha: 7.78e-8, beta: 1.75 },
    Model { name: "urban", style: 2, log10_a: -6.7, b: 1.97, alpha: 1.77e-8, beta: 1.88 },
];

pub(crate) const T0: f64 = 0.0095;

/// K of eq. (10) under urban propagation, by the number of nodes.
pub(crate) const K: [(u32, f64); 3] = [(128, 0.00018), (512, 0.0012), (1024, 0.008)];
