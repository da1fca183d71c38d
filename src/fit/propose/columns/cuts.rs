//! Where to cut a flow between its pieces, so that few edges pass and the columns are even: a dynamic program.

use super::structure::{Flow, UNCUTTABLE};
use crate::layering::Layer;

/// A column of no height would cost this many edges, and one of half the height a quarter of that.
const EMPTY_COLUMN: f64 = 2.0;
/// An edge costs this much more if it does not end at the top of the next column.
pub const BELOW_THE_TOP: f64 = 0.5;
/// A step and an edge that skips it. Where more pass, no place is narrow.
const MOST_AT_A_NARROW: f64 = 2.5;
/// Of the columns that end with one piece, only the highest so many are tried.
const MOST_TRIED: usize = 24;

/// The pieces of a flow, in the order of reading.
pub struct Sequence {
    /// The piece of each vertex, from 0.
    piece_of: Vec<usize>,
    /// The first and the last layer of each piece.
    extents: Vec<[Layer; 2]>,
    /// Of a cut after each piece.
    costs: Vec<f64>,
    /// Whether the author asks for a cut before each.
    is_first: Vec<bool>,
}

impl Sequence {
    /// `reach` is as for `Flow::pieces`.
    pub fn new(flow: &Flow, reach: Layer) -> Self {
        let pieces = flow.pieces(reach);
        let mut distinct = pieces.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let piece_of: Vec<_> = pieces.iter().map(|piece| distinct.partition_point(|other| other < piece)).collect();
        let mut extents = vec![[Layer::MAX, 0]; distinct.len()];
        for (&piece, &layer) in piece_of.iter().zip(&flow.layers) {
            extents[piece] = [extents[piece][0].min(layer), extents[piece][1].max(layer)];
        }
        // The layer that a column begins with, if it begins with that piece.
        let mut tops: Vec<_> = extents.iter().map(|extent| extent[0]).collect();
        (1..tops.len()).rev().for_each(|piece| tops[piece - 1] = tops[piece - 1].min(tops[piece]));
        let mut costs = vec![0.0; distinct.len()];
        for bond in flow.bonds.iter().filter(|bond| bond.cost > 0) {
            let [a, b] = bond.ends.map(|end| piece_of[end]);
            let (first, last) = (a.min(b), a.max(b));
            let level =
                tops.partition_point(|&top| top < flow.layers[bond.ends[1]]).saturating_sub(1).clamp(first, last);
            let (cost, more) = (bond.cost as f64 + bond.labels, BELOW_THE_TOP * bond.edges as f64);
            costs[first] += cost + more;
            costs[level] -= more;
            costs[last] -= cost;
        }
        (1..costs.len()).for_each(|piece| costs[piece] += costs[piece - 1]);
        let mut is_first = vec![false; distinct.len()];
        flow.bonds.iter().filter(|bond| bond.is_wished).for_each(|bond| is_first[piece_of[bond.ends[1]]] = true);
        Self { piece_of, extents, costs, is_first }
    }

    /// What a cut costs at a narrow place: a quarter of all cost no more.
    pub fn narrow_cut(&self) -> f64 {
        let mut costs = self.costs[..self.costs.len() - 1].to_vec();
        costs.sort_by(f64::total_cmp);
        costs.get(costs.len() / 4).map_or(1.0, |&cost| cost.clamp(1.0, MOST_AT_A_NARROW))
    }

    /// The column of each vertex, from 0. The first is no higher than `limit`, and the others are `indent` lower.
    pub fn columns(&self, limit: Layer, indent: Layer) -> Option<Vec<usize>> {
        // For the first so many pieces: the least cost, and the piece that the last column begins with.
        let mut least = vec![(0.0, 0)];
        let mut fitting = Vec::new();
        for end in 1..=self.extents.len() {
            let (mut top, mut bottom) = (Layer::MAX, 0);
            fitting.clear();
            for begin in (0..end).rev() {
                (top, bottom) = (top.min(self.extents[begin][0]), bottom.max(self.extents[begin][1]));
                let height = bottom - top + 1;
                if height > limit || begin + 1 < end && self.is_first[begin + 1] {
                    break;
                }
                let room = limit - height - if begin > 0 { indent } else { 0 };
                let is_last = end == self.extents.len();
                fitting.extend(
                    (room >= 0 && (height > 1 || is_last)).then_some((begin, f64::from(room) / f64::from(limit))),
                );
            }
            let tried = fitting[fitting.len().saturating_sub(MOST_TRIED)..].iter();
            let options = tried.map(|&(begin, empty)| (least[begin].0 + EMPTY_COLUMN * empty * empty, begin));
            // Of two that are as good, the later column is the shorter.
            let better = |a: (f64, usize), b: (f64, usize)| if b.0 < a.0 - 1e-9 { b } else { a };
            let (cost, begin) = options.reduce(better).unwrap_or((f64::INFINITY, 0));
            least.push((cost + self.costs[end - 1], begin));
        }
        let before = |&end: &usize| Some(least[end].1).filter(|&begin| begin > 0);
        let mut cuts: Vec<_> = std::iter::successors(Some(self.extents.len()), before).skip(1).collect();
        cuts.reverse();
        (least[self.extents.len()].0 < UNCUTTABLE as f64)
            .then(|| self.piece_of.iter().map(|piece| cuts.partition_point(|cut| cut <= piece)).collect())
    }
}
