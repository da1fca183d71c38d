//! The depth-first search of the branch and bound.

use super::buckets::{Buckets, Depth};
use super::limits::Limits;
use super::memo::{KEY_BITS, Memo};
use super::multipliers;
use super::pool::{ALLOWANCE, Pool, SLOTS, Slack, least};
use crate::exact::branch::verdict::{MOST_LAYERS, Tally, Verdict};
use crate::exact::region::Region;
use crate::exact::twins;
use crate::layering::{Arc, Instance, Layer, UNLIMITED, VertexId};
use index_vec::index_vec;

/// What is fixed about one place in the branching order.
#[derive(Default)]
struct Level {
    width: i64,
    /// The arcs to earlier vertices: the other end, the arc, and 1 if this vertex is its head, else -1.
    arcs: Vec<(Depth, Arc, Layer)>,
    /// An earlier vertex that this one could trade layers with, and so need not be above.
    twin: Option<Depth>,
    /// The earlier vertices that the rest still depends on; `None` if they do not fit in a key.
    frontier: Option<Vec<Depth>>,
}

/// What changes along the current branch, at each depth.
#[derive(Clone, Copy)]
struct Visit {
    slack: Slack,
    entered: u64,
    /// No multipliers were found that refute it.
    dualized: bool,
}

pub struct Tree {
    region: Region,
    layers: usize,
    order: Vec<VertexId>,
    levels: Vec<Level>,
    mirrored: bool,
    buckets: Buckets,
    limits: Limits,
    pool: Pool,
    memo: Memo,
    placed: Vec<u8>,
    visits: Vec<Visit>,
    widths: Vec<i64>,
    reversed: i64,
    length: i64,
    steps: u64,
    tally: Tally,
}

/// Why the search ends before the tree does.
enum Halt {
    Found,
    Refuted,
    Stopped,
}

/// A node is worth its own multipliers once this many steps have been spent under it.
const SLOW_NODE: u64 = 200;
const MULTIPLIER_TRIES: usize = 15;

impl Tree {
    pub fn new(instance: &Instance, region: Region, order: Vec<VertexId>, buckets: Buckets, limits: Limits) -> Self {
        let layers = region.frame.layers as usize;
        Self {
            region,
            layers,
            levels: levels(instance, region, &order),
            mirrored: twins::is_mirrored(instance, &region),
            pool: Pool::new(buckets.cells),
            buckets,
            limits,
            memo: Memo::new(),
            placed: Vec::new(),
            visits: vec![Visit { slack: [ALLOWANCE; SLOTS], entered: 0, dualized: false }; order.len() + 1],
            order,
            widths: vec![0; layers],
            reversed: 0,
            length: 0,
            steps: 0,
            tally: Tally::default(),
        }
    }

    pub fn search(mut self, first_multipliers: Vec<f64>, steps: u64, stop: &dyn Fn() -> bool) -> (Verdict, Tally) {
        let resources = self.limits.amounts.len();
        let limited = (0..resources).rev().filter(|&resource| self.limits.amounts[resource].is_finite());
        let alone =
            limited.take(SLOTS / 2).map(|resource| (0..resources).map(|other| f64::from(other == resource)).collect());
        let starting: Vec<_> = alone.chain([first_multipliers]).collect();
        if !starting.into_iter().all(|multipliers| self.pool.add(&mut self.buckets, &self.limits, multipliers)) {
            return (Verdict::Empty, Tally { steps: self.buckets.steps(), ..self.tally });
        }
        let setup = self.buckets.steps();
        self.buckets.work = 0;
        let result = self.descend(&|tree: &Self| setup + tree.steps + tree.buckets.steps() > steps || stop());
        let verdict = match result {
            Ok(()) | Err(Halt::Refuted) => Verdict::Empty,
            Err(Halt::Stopped) => Verdict::Unknown,
            Err(Halt::Found) => {
                let mut layering = index_vec![0; self.order.len()];
                self.order
                    .iter()
                    .zip(&self.placed)
                    .for_each(|(&vertex, &layer)| layering[vertex] = Layer::from(layer) + 1);
                Verdict::Found(layering)
            }
        };
        (verdict, Tally { steps: setup + self.steps + self.buckets.steps(), ..self.tally })
    }

    /// `Ok` once no layering begins with `placed`.
    fn descend(&mut self, give_up: &dyn Fn(&Self) -> bool) -> Result<(), Halt> {
        let depth = self.placed.len();
        if depth == self.order.len() {
            return Err(Halt::Found);
        }
        self.steps += 1;
        (self.visits[depth].entered, self.visits[depth].dualized) = (self.steps, depth == 0);
        if self.steps.is_multiple_of(64) {
            self.learn()?;
            if self.steps.is_multiple_of(1024) && give_up(self) {
                return Err(Halt::Stopped);
            }
        }
        let mut children = [(0, 0); MOST_LAYERS];
        let count = self.children(&mut children);
        let state = self.state().filter(|_| count > 0);
        if state.is_some_and(|(key, spent)| self.memo.has_failed(key, spent)) {
            self.tally.memo_hits += 1;
            return Ok(());
        }
        for &(_, layer) in &children[..count] {
            // Again, since a bound may have been learned under an earlier child.
            let slack = self.slack_after(depth, layer);
            if least(&slack) < 0 {
                continue;
            }
            self.visits[depth + 1].slack = slack;
            if self.take(layer, 1) {
                self.placed.push(layer);
                self.descend(give_up)?;
                self.placed.pop();
            }
            self.take(layer, -1);
        }
        if let Some((key, spent)) = state {
            self.memo.record(key, spent);
        }
        Ok(())
    }

    /// The layers that no bound rules out for the next vertex, the roomiest first.
    fn children(&mut self, children: &mut [(i16, u8)]) -> usize {
        let depth = self.placed.len();
        let first = self.levels[depth].twin.map_or(0, |twin| usize::from(self.placed[twin]));
        let end = if depth == 0 && self.mirrored { self.layers.div_ceil(2) } else { self.layers };
        let buckets = &self.buckets.buckets[self.buckets.at_depth[depth].clone()];
        let row = |bucket: &super::buckets::Bucket| {
            bucket.first_cell + bucket.rows_for(&self.placed, self.layers).start * self.layers
        };
        let main_row = row(&buckets[0]);
        let mut count = 0;
        for layer in first..end {
            if self.widths[layer] + self.levels[depth].width > self.region.frame.width {
                continue;
            }
            let mut slack = self.visits[depth].slack;
            self.pool.subtract(&mut slack, main_row + layer);
            buckets[1..].iter().for_each(|bucket| self.pool.subtract(&mut slack, row(bucket) + layer));
            let room = least(&slack);
            if room >= 0 {
                children[count] = (-room, layer as u8);
                count += 1;
            } else if self.steps.is_multiple_of(16) {
                self.pool.credit(&slack);
            }
        }
        children[..count].sort_unstable();
        count
    }

    fn slack_after(&self, depth: Depth, layer: u8) -> Slack {
        let mut slack = self.visits[depth].slack;
        for bucket in &self.buckets.buckets[self.buckets.at_depth[depth].clone()] {
            let row = bucket.rows_for(&self.placed, self.layers).start;
            self.pool.subtract(&mut slack, bucket.first_cell + row * self.layers + usize::from(layer));
        }
        slack
    }

    /// Takes (`times` 1) or gives back (-1) what the next vertex uses on `layer`; true if all limits hold.
    fn take(&mut self, layer: u8, times: i64) -> bool {
        let level = &self.levels[self.placed.len()];
        let most = self.region.frame.width;
        self.widths[usize::from(layer)] += times * level.width;
        let mut holds = self.widths[usize::from(layer)] <= most;
        for &(other, arc, sign) in &level.arcs {
            let other = self.placed[other];
            let span = (Layer::from(layer) - Layer::from(other)) * sign;
            holds &= arc.allows(span);
            self.reversed += times * arc.count * i64::from(span < 0);
            self.length += times * arc.weight * i64::from(span.abs());
            for between in usize::from(layer.min(other)) + 1..usize::from(layer.max(other)) {
                self.widths[between] += times * arc.thickness;
                holds &= self.widths[between] <= most;
            }
        }
        holds && self.reversed <= self.region.reversed && self.length <= self.region.length
    }

    /// All that the rest of the search depends on: a key, and one cost of which less is better.
    fn state(&self) -> Option<(u128, u16)> {
        let depth = self.placed.len();
        let frontier = self.levels[depth].frontier.as_ref()?;
        let bits = KeyBits::new(self.region);
        let mut key = frontier.iter().fold(0, |key, &earlier| key << bits.layer | u128::from(self.placed[earlier]));
        if bits.width > 0 {
            key = self.widths.iter().fold(key, |key, &width| key << bits.width | width as u128);
        }
        if bits.reversed > 0 {
            key = key << bits.reversed | self.reversed as u128;
        }
        let spent = if self.region.length < UNLIMITED {
            self.length
        } else if self.region.reversed < UNLIMITED {
            self.reversed
        } else {
            0
        };
        Some((key << KeyBits::DEPTH | (depth as u128 + 1), spent.try_into().ok()?))
    }

    /// Spends up to half of the time on multipliers for the highest node that has been slow to close.
    fn learn(&mut self) -> Result<(), Halt> {
        if self.buckets.steps() > self.steps {
            return Ok(());
        }
        let Some(depth) = self.visits[..self.placed.len()].iter().position(|visit| !visit.dualized) else {
            return Ok(());
        };
        let visit = &mut self.visits[depth];
        if self.steps - visit.entered < SLOW_NODE {
            return Ok(());
        }
        visit.dualized = true;
        let tightest = (0..self.pool.multipliers.len()).min_by_key(|&slot| visit.slack[slot]).unwrap_or(0);
        let start = self.pool.multipliers[tightest].clone();
        if let Some(multipliers) =
            multipliers::refuting(&mut self.buckets, &self.limits, &self.placed[..depth], start, MULTIPLIER_TRIES)
        {
            self.tally.learned_multipliers += 1;
            if !self.pool.add(&mut self.buckets, &self.limits, multipliers) {
                return Err(Halt::Refuted);
            }
            for depth in 0..self.placed.len() {
                self.visits[depth + 1].slack = self.slack_after(depth, self.placed[depth]);
            }
        }
        Ok(())
    }
}

/// The bits that each part of a state takes in a key; 0 for a part that cannot matter.
struct KeyBits {
    layer: u32,
    width: u32,
    reversed: u32,
}

impl KeyBits {
    const DEPTH: u32 = 9;

    fn new(region: Region) -> Self {
        let bits = |most: i64| if most >= UNLIMITED { 0 } else { i64::BITS - most.leading_zeros() };
        let reversed = if region.length < UNLIMITED { bits(region.reversed) } else { 0 };
        Self { layer: bits(i64::from(region.frame.layers) - 1), width: bits(region.frame.width), reversed }
    }
}

fn levels(instance: &Instance, region: Region, order: &[VertexId]) -> Vec<Level> {
    let mut depths = index_vec![0; order.len()];
    order.iter().enumerate().for_each(|(depth, &vertex)| depths[vertex] = depth);
    let mut levels: Vec<_> =
        order.iter().map(|&vertex| Level { width: instance.vertices[vertex].width, ..Level::default() }).collect();
    let mut last_use = vec![0; order.len()];
    for arc in &instance.arcs {
        let (tail, head) = (depths[arc.tail], depths[arc.head]);
        let (earlier, later) = (tail.min(head), tail.max(head));
        levels[later].arcs.push((earlier, *arc, if later == head { 1 } else { -1 }));
        last_use[earlier] = last_use[earlier].max(later);
    }
    for class in twins::classes(instance, region.reversed < UNLIMITED) {
        let mut class: Vec<Depth> = class.into_iter().map(|vertex| depths[vertex]).collect();
        class.sort_unstable();
        for pair in class.windows(2) {
            levels[pair[1]].twin = Some(pair[0]);
            last_use[pair[0]] = last_use[pair[0]].max(pair[1]);
        }
    }
    let bits = KeyBits::new(region);
    let fixed = KeyBits::DEPTH + bits.reversed + bits.width * region.frame.layers as u32;
    for (depth, level) in levels.iter_mut().enumerate() {
        let frontier: Vec<Depth> = (0..depth).filter(|&earlier| last_use[earlier] >= depth).collect();
        level.frontier = (fixed + bits.layer * frontier.len() as u32 <= KEY_BITS).then_some(frontier);
    }
    levels
}
