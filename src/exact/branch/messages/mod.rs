//! The branch and bound for graphs far from trees. It halves the range of layers of one vertex after
//! another (`branching`), and closes a branch when QLA's linear relaxation has no point in it.
//!
//! Message passing in floating point looks for prices that show this (`smooth`, `shifts`), and a short check
//! in whole numbers has the last word (`certificate`). `../README.md` says why no layering is lost.

mod branching;
mod certificate;
mod domains;
mod lanes;
mod network;
mod relaxation;
mod shifts;
mod smooth;

use super::verdict::{Tally, Verdict};
use crate::exact::region::Region;
use crate::layering::{Instance, Layer, Layering, VertexId};
use branching::{Brancher, Split};
use domains::{Domains, Rules, up_to};
use network::Network;
use relaxation::Relaxation;
use smooth::Duals;

/// A child is nearer to refutation than its parent, so it starts with the parent's costs times this,
const SHARPENING: f64 = 1.25;
/// up to this price in bits. Much higher ones outrun the range of the messages.
const HIGHEST_START: f64 = 50.0;
/// Beyond so many waiting branches, one starts from the duals of the last instead of keeping its parent's.
const MOST_KEPT_DUALS: usize = 64;

/// The branches that may still hold a layering of the region. The search can pause, and go on later.
#[derive(Clone)]
pub struct Tree {
    region: Region,
    rules: Rules,
    brancher: Brancher,
    /// The next one last.
    open: Vec<Branch>,
}

#[derive(Clone)]
struct Branch {
    domains: Domains,
    duals: Option<Duals>,
    depth: usize,
    /// The vertex that its parent was split at, and the parent's entropy.
    origin: Option<(VertexId, f64)>,
}

impl Tree {
    pub fn new(instance: &Instance, region: Region) -> Self {
        let network = Network::new(instance, region);
        let rules = Rules::new(instance, region, &network);
        let root = Branch { domains: rules.first_domains(&network), duals: None, depth: 0, origin: None };
        Self { region, rules, brancher: Brancher::new(&network), open: vec![root] }
    }

    /// Leaves out the branches that the most advanced of these trees has closed for a region around this one.
    pub fn after<'a>(self, earlier: impl Iterator<Item = &'a Self>) -> Self {
        let region = self.region;
        let covers = |tree: &&Self| {
            tree.region.contains(&region) && tree.region.frame.layers == region.frame.layers && tree.rules == self.rules
        };
        let best = earlier.filter(covers).min_by(|a, b| a.share_left().total_cmp(&b.share_left()));
        best.map_or(self, |tree| Self { region, ..tree.clone() })
    }

    pub fn region(&self) -> Region {
        self.region
    }

    /// If the two halves of each branch were equally hard.
    fn share_left(&self) -> f64 {
        self.open.iter().map(|branch| 0.5f64.powi(branch.depth as i32)).sum()
    }

    /// Explores for about `steps` steps at most, and pauses soon after `stop` says so.
    pub fn search(&mut self, instance: &Instance, steps: u64, stop: &dyn Fn() -> bool) -> (Verdict, Tally) {
        let network = &Network::new(instance, self.region);
        let relaxation = &mut *relaxation::for_network(network);
        let mut duals = Duals::even(network, relaxation.lanes());
        let mut tally = Tally::default();
        while tally.steps < steps && !stop() {
            let Some(mut branch) = self.open.pop() else { break };
            duals = branch.duals.take().unwrap_or(duals);
            let is_open = self.rules.narrow(network, &mut branch.domains) && {
                let is_refuted = relaxation.refutes(network, &branch.domains, &mut duals);
                tally.certificates += u64::from(is_refuted);
                !is_refuted
            };
            tally.steps = relaxation.steps();
            if let Some((vertex, entropy)) = branch.origin {
                let gain = if is_open { entropy - relaxation.entropy() } else { f64::INFINITY };
                self.brancher.learn(vertex, branch.depth, gain);
            }
            if !is_open {
                continue;
            }
            if let Some(split) = self.brancher.choose(network, &branch.domains, relaxation, &duals.prices) {
                duals.sharpen(network, SHARPENING, HIGHEST_START);
                self.split(branch, &split, &duals, relaxation);
                continue;
            }
            let layering: Layering = branch.domains.iter().map(|domain| domain.trailing_zeros() as Layer + 1).collect();
            if self.region.holds(instance, &layering) {
                self.open.push(branch);
                return (Verdict::Found(layering), tally);
            }
        }
        (if self.open.is_empty() { Verdict::Empty } else { Verdict::Unknown }, tally)
    }

    /// Replaces a branch by its two halves, the likelier one to come first.
    fn split(&mut self, parent: Branch, split: &Split, duals: &Duals, relaxation: &dyn Relaxation) {
        let upper = up_to(split.last);
        for half in if split.share > 0.5 { [!upper, upper] } else { [upper, !upper] } {
            let mut domains = parent.domains.clone();
            domains[split.vertex] &= half;
            let duals = (self.open.len() < MOST_KEPT_DUALS).then(|| duals.clone());
            let origin = Some((split.vertex, relaxation.entropy()));
            self.open.push(Branch { domains, duals, depth: parent.depth + 1, origin });
        }
    }
}
