//! Where to cut: the cheapest way to break each of a few orders into runs, improved by moving groups of nodes.
//!
//! A partitioner such as METIS balances a sum of weights. What a page holds is no such sum: it depends on the depth of the
//! nodes and on their references.

use super::cost::Prices;
use super::order;
use super::room::WORTH_A_TRY;
use super::survey::Survey;
use crate::dot::NodeId;
use index_vec::{IndexVec, index_vec};
use std::collections::BTreeMap;

/// The nodes of one page, in reading order.
pub type Part = Vec<NodeId>;

/// Another order has to be this much cheaper than the reading order.
const OUT_OF_ORDER: f64 = 1.05;
/// Of the places in an order whose nodes cover this share of a page, only the narrowest is tried for a break.
const STRETCH: f64 = 0.025;
const MOST_PASSES: usize = 6;

pub struct Cutter {
    /// The reading order comes first.
    orders: [Vec<NodeId>; 3],
    /// What may move from page to page together, the largest first.
    groups: Vec<Vec<NodeId>>,
}

pub struct Cut {
    pub parts: Vec<Part>,
    pub cost: f64,
}

impl Cut {
    fn cheaper(self, other: Self) -> Self {
        if other.cost < self.cost { other } else { self }
    }
}

impl Cutter {
    pub fn new(survey: &Survey) -> Self {
        let Survey { links, clusters, places, .. } = survey;
        let (backward, communities) = (order::flow(links, false), order::communities(links, survey.nodes(), places));
        let mut groups = communities.groups;
        groups.extend(order::subtrees(links, survey.nodes()));
        groups.extend(order::subtrees(links, &backward));
        groups.extend(survey.members.iter().skip(1).filter(|members| !members.is_empty()).cloned());
        groups.extend(survey.nodes().iter().map(|&node| vec![node]));
        let mut groups: Vec<_> = groups.into_iter().map(|group| survey.in_reading_order(group)).collect();
        groups.sort_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
        groups.dedup();
        let [second, third] = [backward, communities.order].map(|order| order::by_cluster(clusters, order));
        Self { orders: [survey.nodes().to_vec(), second, third], groups }
    }

    /// The pages for some of the nodes, which are in reading order.
    pub fn cut(&self, prices: &Prices, nodes: &[NodeId]) -> Cut {
        let cut_in = |order: &[NodeId]| {
            let is_wanted = |&node: &NodeId| prices.survey.find(nodes, node).is_some();
            self.improved(prices, runs(prices, &Vec::from_iter(order.iter().copied().filter(is_wanted))))
        };
        let [reading, others @ ..] = &self.orders;
        let mut best = cut_in(reading);
        best.cost /= OUT_OF_ORDER;
        others.iter().map(|order| cut_in(order)).fold(best, Cut::cheaper)
    }

    /// New pages for the nodes of those that were too full, beside the pages that fit. Or else all new pages.
    pub fn cut_again(&self, prices: &Prices, too_full: &[NodeId]) -> Vec<Part> {
        let mut mended = self.improved(prices, [prices.fitting, &self.cut(prices, too_full).parts].concat());
        mended.cost /= OUT_OF_ORDER;
        mended.cheaper(self.cut(prices, prices.survey.nodes())).parts
    }

    fn improved(&self, prices: &Prices, parts: Vec<Part>) -> Cut {
        let mut pages = Pages::new(prices, parts);
        pages.improve(&self.groups);
        pages.parts.retain(|part| !part.is_empty());
        Cut { parts: pages.parts, cost: pages.costs.iter().sum() }
    }
}

/// The cheapest way to break the order into pages, as a paragraph is broken into lines.
fn runs(prices: &Prices, order: &[NodeId]) -> Vec<Part> {
    let breaks = possible_breaks(prices, order);
    let part = |from: usize, to: usize| prices.survey.in_reading_order(order[breaks[from]..breaks[to]].iter().copied());
    // For each break: the least cost up to it, and the break before.
    let mut best = vec![(0.0, 0)];
    for to in 1..breaks.len() {
        let mut cheapest = (f64::INFINITY, to - 1);
        for from in (0..to).rev() {
            let nodes = part(from, to);
            let estimate = prices.room.estimate(&nodes);
            let cost = best[from].0 + prices.cost_at(&nodes, estimate);
            if cost < cheapest.0 {
                cheapest = (cost, from);
            }
            // Up to here, a longer run may need fewer references, or be a whole cluster.
            if estimate.load > WORTH_A_TRY {
                break;
            }
        }
        best.push(cheapest);
    }
    let ends = std::iter::successors(Some(breaks.len() - 1), |&to| Some(best[to].1)).take_while(|&to| to > 0);
    ends.map(|to| part(best[to].1, to)).collect()
}

/// Each is the number of nodes before it: the narrow places, the borders of clusters, and those that the author asks for.
fn possible_breaks(prices: &Prices, order: &[NodeId]) -> Vec<usize> {
    let survey = prices.survey;
    let mut is_passed = index_vec![false; survey.links.len()];
    let (mut breaks, mut width, mut covered) = (vec![0, order.len()], 0.0, 0.0);
    let mut narrowest = (f64::INFINITY, 0);
    for (index, &node) in order.iter().enumerate() {
        let share = prices.room.share(node);
        let leaves_cluster = survey.clusters.of_node[node] != survey.clusters.of_node[order[index.saturating_sub(1)]];
        if leaves_cluster
            || share > STRETCH
            || survey.links[node].iter().any(|link| link.is_break && is_passed[link.other])
        {
            breaks.push(index);
        }
        for link in survey.links[node].iter() {
            width += if is_passed[link.other] { -link.weight } else { link.weight };
        }
        is_passed[node] = true;
        if width <= narrowest.0 {
            narrowest = (width, index + 1);
        }
        covered += share;
        if covered > STRETCH {
            breaks.push(if share > STRETCH { index + 1 } else { narrowest.1 });
            (covered, narrowest.0) = (0.0, f64::INFINITY);
        }
    }
    breaks.sort_unstable();
    breaks.dedup();
    breaks
}

struct Pages<'a> {
    prices: &'a Prices<'a>,
    /// One may have become empty.
    parts: Vec<Part>,
    costs: Vec<f64>,
    /// `None` for a node that is not being cut.
    page_of: IndexVec<NodeId, Option<usize>>,
}

impl<'a> Pages<'a> {
    fn new(prices: &'a Prices<'a>, parts: Vec<Part>) -> Self {
        let mut page_of = index_vec![None; prices.survey.links.len()];
        for (page, part) in parts.iter().enumerate() {
            part.iter().for_each(|&node| page_of[node] = Some(page));
        }
        Self { prices, costs: parts.iter().map(|part| prices.cost(part)).collect(), parts, page_of }
    }

    fn improve(&mut self, groups: &[Vec<NodeId>]) {
        for _ in 0..MOST_PASSES {
            let whole_pages = self.parts.clone();
            if whole_pages.iter().chain(groups).filter(|group| self.try_to_move(group)).count() == 0 {
                break;
            }
        }
    }

    /// Moves a group that is on one page to a page that it has edges with, if that is cheaper.
    fn try_to_move(&mut self, group: &[NodeId]) -> bool {
        /// A move that cuts this many more edges never pays, unless it mends something worse.
        const MOST_LOSS: f64 = 2.0;
        const NEAR: usize = 4;
        let survey = self.prices.survey;
        let Some(from) = group.first().and_then(|&node| self.page_of[node]) else { return false };
        if group.iter().any(|&node| self.page_of[node] != Some(from)) {
            return false;
        }
        let mut pulls = BTreeMap::<usize, f64>::new();
        for link in group.iter().flat_map(|&node| &survey.links[node]) {
            if let Some(page) = self.page_of[link.other].filter(|_| survey.find(group, link.other).is_none()) {
                *pulls.entry(page).or_default() += link.weight;
            }
        }
        if pulls.is_empty() {
            // Nothing ties it to a page, so the nearest ones are tried.
            let near = from.saturating_sub(NEAR)..self.parts.len().min(from + NEAR + 1);
            pulls.extend(near.filter(|&page| !self.parts[page].is_empty()).map(|page| (page, 0.0)));
        }
        let hold = pulls.remove(&from).unwrap_or(0.0);
        pulls.retain(|_, pull| *pull + MOST_LOSS >= hold);
        if pulls.is_empty() {
            return false;
        }
        let rest: Part = self.parts[from].iter().copied().filter(|&node| survey.find(group, node).is_none()).collect();
        let rest_cost = self.prices.cost(&rest);
        let moved = |to: usize| {
            let part = survey.in_reading_order(self.parts[to].iter().chain(group).copied());
            let cost = self.prices.cost(&part);
            (self.costs[from] + self.costs[to] - rest_cost - cost, to, part, cost)
        };
        let best = pulls.into_keys().map(moved).max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, to, part, cost)) = best.filter(|&(gain, ..)| gain > 1e-6) else { return false };
        (self.parts[from], self.costs[from]) = (rest, rest_cost);
        (self.parts[to], self.costs[to]) = (part, cost);
        group.iter().for_each(|&node| self.page_of[node] = Some(to));
        true
    }
}
