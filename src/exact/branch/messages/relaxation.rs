//! Works on one branch until a certificate refutes it, or none is in sight.

use super::domains::Domains;
use super::network::Network;
use super::shifts::{CLEAR_MARGIN, Shifts};
use super::smooth::{Duals, Smooth};
use crate::layering::VertexId;

/// These were set by the sweeps needed to refute regions of 40 to 60 vertices.
const SWEEPS_PER_LOOK: usize = 5;
const FEWEST_LOOKS: usize = 3;
const MOST_LOOKS: usize = 20;
/// A branch is given up if this many more looks like the last would not refute it,
const PATIENCE: f64 = 20.0;
/// or if its distributions come this near to the limits.
const CLOSE_ENOUGH: f64 = 0.01;
/// Nesterov's momentum, as if this many sweeps had gone before, and up to this share.
const HEAD_START: f64 = 4.0;
const MOST_MOMENTUM: f64 = 0.9;

pub trait Relaxation {
    /// The numbers that it keeps for each end: at least one for each layer.
    fn lanes(&self) -> usize;
    /// Whether a certificate was found and holds.
    fn refutes(&mut self, network: &Network, domains: &Domains, duals: &mut Duals) -> bool;
    /// In the last branch: the vertex's share on each layer.
    fn belief(&self, vertex: VertexId) -> &[f64];
    fn entropy(&self) -> f64;
    /// The work so far.
    fn steps(&self) -> u64;
}

pub fn for_network(network: &Network) -> Box<dyn Relaxation> {
    match network.layers {
        ..=8 => Lanes::<8>::boxed(network),
        9..=12 => Lanes::<12>::boxed(network),
        13..=16 => Lanes::<16>::boxed(network),
        17..=24 => Lanes::<24>::boxed(network),
        25..=32 => Lanes::<32>::boxed(network),
        _ => Lanes::<64>::boxed(network),
    }
}

struct Lanes<const N: usize> {
    smooth: Smooth<N>,
    shifts: Shifts<N>,
    sweeps: u64,
    steps_per_sweep: u64,
}

impl<const N: usize> Lanes<N> {
    fn boxed(network: &Network) -> Box<dyn Relaxation> {
        let tables = network.arcs + network.order.len() / 2 + 2 * network.kinds.len();
        let steps_per_sweep = 1 + (tables * N * (network.layers + 12) / 1200) as u64;
        Box::new(Self { smooth: Smooth::new(network), shifts: Shifts::new(network), sweeps: 0, steps_per_sweep })
    }

    #[inline(always)]
    fn iterate(&mut self, network: &Network, domains: &Domains, duals: &mut Duals) -> bool {
        self.smooth.begin(network, domains, duals);
        let mut last_margin = f64::NEG_INFINITY;
        for sweep in 1..=MOST_LOOKS * SWEEPS_PER_LOOK {
            self.sweeps += 1;
            let distance = self.smooth.sweep(network, domains, duals);
            if sweep % SWEEPS_PER_LOOK == 0 {
                let margin = self.shifts.seek(network, domains, &duals.prices, &self.smooth.replies);
                if margin > CLEAR_MARGIN && self.shifts.certificate(&duals.prices).refutes(network, domains) {
                    return true;
                }
                let is_hopeless = margin + PATIENCE * (margin - last_margin) < 0.0;
                if distance < CLOSE_ENOUGH || is_hopeless && sweep >= FEWEST_LOOKS * SWEEPS_PER_LOOK {
                    break;
                }
                last_margin = margin;
            }
            let age = sweep as f64 + HEAD_START;
            self.smooth.add_momentum(((age - 1.0) / (age + 2.0)).min(MOST_MOMENTUM), duals);
        }
        false
    }

    /// The same arithmetic, and so the same results, on wider registers.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn iterate_with_avx2(&mut self, network: &Network, domains: &Domains, duals: &mut Duals) -> bool {
        self.iterate(network, domains, duals)
    }
}

impl<const N: usize> Relaxation for Lanes<N> {
    fn lanes(&self) -> usize {
        N
    }

    fn refutes(&mut self, network: &Network, domains: &Domains, duals: &mut Duals) -> bool {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has just said that it has these instructions.
            return unsafe { self.iterate_with_avx2(network, domains, duals) };
        }
        self.iterate(network, domains, duals)
    }

    fn belief(&self, vertex: VertexId) -> &[f64] {
        &self.smooth.beliefs[vertex]
    }

    fn entropy(&self) -> f64 {
        self.smooth.entropy
    }

    fn steps(&self) -> u64 {
        (self.sweeps + self.shifts.passes / 2) * self.steps_per_sweep
    }
}
