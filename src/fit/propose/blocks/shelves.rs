//! Sets blocks together: in bands that follow the flow, in columns, and into the room that is left.
//!
//! Widths count nodes here, not points, so equal clusters get one shape whatever their labels are.

use super::parts::{Contents, Kind, Part};
use crate::fit::input::Input;
use crate::fit::propose::siblings::sort_isolated_nodes;
use crate::layering::{Layer, Layering, VertexId};
use index_vec::index_vec;
use std::collections::BTreeMap;

/// Some vertices in layers of their own.
#[derive(Clone, Default)]
pub struct Block {
    /// From 0.
    pub layers: Vec<(VertexId, Layer)>,
    /// How much of each layer is taken.
    pub widths: Vec<usize>,
}

impl Block {
    /// As a rectangle, which is what a cluster's box takes.
    pub fn boxed(mut self) -> Self {
        self.widths = vec![self.width(); self.widths.len()];
        self
    }

    /// For a block of all vertices.
    pub fn layering(self, input: &Input) -> Layering {
        let mut layering = index_vec![1; self.layers.len()];
        self.layers.into_iter().for_each(|(vertex, layer)| layering[vertex] = layer + 1);
        sort_isolated_nodes(input, &mut layering);
        layering
    }

    pub fn width(&self) -> usize {
        self.widths.iter().copied().max().unwrap_or(0)
    }

    pub fn height(&self) -> Layer {
        self.widths.len() as Layer
    }

    pub fn put(&mut self, other: &Self, top: Layer) {
        self.layers.extend(other.layers.iter().map(|&(vertex, layer)| (vertex, top + layer)));
        self.widths.resize(self.widths.len().max(top as usize + other.widths.len()), 0);
        self.widths[top as usize..].iter_mut().zip(&other.widths).for_each(|(sum, width)| *sum += width);
    }

    /// Puts it as high as there is room for it within `width`.
    pub fn fill(&mut self, other: &Self, width: usize) {
        let room = width.max(self.width());
        let fits = |&top: &usize| self.widths[top..].iter().zip(&other.widths).all(|(sum, width)| sum + width <= room);
        let top = (0..self.widths.len()).find(fits).unwrap_or(self.widths.len());
        self.put(other, top as Layer);
    }
}

/// The parts of one cluster, each with its shape.
pub struct Shelves<'a> {
    pub contents: &'a Contents,
    pub blocks: Vec<Block>,
}

impl Shelves<'_> {
    /// All of the contents. A band that is wider than `row_width` wraps, and further components fill up to `width`.
    pub fn in_bands(&self, row_width: usize, width: usize) -> Block {
        let mut whole = Block::default();
        self.contents.components.iter().for_each(|component| whole.fill(&self.bands(component, row_width), width));
        whole
    }

    /// These parts, each in a band below all that lead to it. The parts of a band have level tops.
    pub fn bands(&self, parts: &[usize], width: usize) -> Block {
        let levels = self.levels(parts);
        let mut bands = BTreeMap::<Layer, Vec<usize>>::new();
        levels.iter().for_each(|(&part, &level)| bands.entry(level).or_default().push(part));
        let (mut whole, mut next) = (Block::default(), 0);
        for (level, band) in bands {
            // A `minlen` may leave levels empty.
            let mut top = whole.height() + level - next;
            for row in self.rows(&band, width) {
                row.iter().for_each(|&part| whole.put(&self.blocks[part], top));
                top = whole.height();
            }
            next = level + 1;
        }
        whole
    }

    /// The main component cut before clusters, into columns that are no higher than `height` if they can be.
    pub fn columns(&self, height: Layer) -> Vec<Vec<usize>> {
        let mut columns: Vec<Vec<usize>> = Vec::new();
        for stage in self.stages() {
            let joined = columns.last().map(|last| [&last[..], &stage].concat());
            match joined.filter(|joined| self.bands(joined, usize::MAX).height() <= height) {
                Some(joined) => drop(columns.splice(columns.len() - 1.., [joined])),
                None => columns.push(stage),
            }
        }
        columns
    }

    /// Each cluster of the main component with the loose nodes that follow it. A loose source goes with its first use.
    fn stages(&self) -> Vec<Vec<usize>> {
        let (parts, main) = (&self.contents.parts, &self.contents.components[0]);
        let boxes = main.iter().copied().filter(|&part| parts[part].is_boxed());
        let mut stage_of: BTreeMap<usize, usize> = boxes.zip(0..).collect();
        let mut stages = vec![Vec::new(); stage_of.len().max(1)];
        for &part in main.iter().filter(|&&part| !parts[part].is_boxed()) {
            let last = parts[part].after.iter().filter_map(|(earlier, _)| stage_of.get(earlier)).max();
            stage_of.extend(last.map(|&last| (part, last)));
        }
        for &part in main.iter().rev() {
            let first = self.followers(part).filter_map(|(later, _)| stage_of.get(&later)).min().copied();
            stages[*stage_of.entry(part).or_insert(first.unwrap_or(0))].insert(0, part);
        }
        stages
    }

    /// From 0. A part is as near to its followers as it can be, if those are more than lead to it.
    fn levels(&self, parts: &[usize]) -> BTreeMap<usize, Layer> {
        let mut parts = parts.to_vec();
        parts.sort_unstable();
        let mut levels = BTreeMap::new();
        let leaders = |part: usize| self.contents.parts[part].after.iter().filter(|(one, _)| parts.contains(one));
        for &part in &parts {
            let level = leaders(part).map(|(earlier, minlen)| levels[earlier] + minlen).max();
            levels.insert(part, level.unwrap_or(0));
        }
        for &part in parts.iter().rev() {
            let lowest = self.followers(part).filter_map(|(later, minlen)| Some(levels.get(&later)? - minlen));
            let lowest: Vec<_> = lowest.collect();
            if lowest.len() > leaders(part).count() {
                levels.extend(lowest.into_iter().min().map(|lowest| (part, lowest)));
            }
        }
        levels
    }

    fn followers(&self, part: usize) -> impl Iterator<Item = (usize, Layer)> {
        let later = self.contents.parts.iter().enumerate().skip(part + 1);
        later.flat_map(move |(later, Part { after, .. })| {
            after.iter().filter(move |(earlier, _)| *earlier == part).map(move |&(_, minlen)| (later, minlen))
        })
    }

    /// A band in the fewest even rows that are no wider than `width`.
    fn rows(&self, band: &[usize], width: usize) -> Vec<Vec<usize>> {
        // Nodes are staggered, so that the edges of each row pass between the nodes of the others.
        let is_staggered = band.iter().all(|&part| self.contents.parts[part].kind == Kind::Vertex);
        let dealt = |count: usize| -> Vec<Vec<usize>> {
            match is_staggered {
                true => (0..count).map(|row| band[row..].iter().copied().step_by(count).collect()).collect(),
                false => band.chunks(band.len().div_ceil(count)).map(Vec::from).collect(),
            }
        };
        let fits = |row: &Vec<usize>| {
            row.len() == 1 || row.iter().map(|&part| self.blocks[part].width()).sum::<usize>() <= width
        };
        (1..=band.len()).map(dealt).find(|rows| rows.iter().all(fits)).unwrap_or_default()
    }
}
