//! What QLA and CGL share: the width, height and scale constraints and the objective
//! (Mallach, sections 4.2 and 4.3, and the appendix).

use super::cgl::Cgl;
use super::encoding::{Encoding, layer_of, number};
use super::mip::{Mip, Name, Sum, Values, Var};
use super::qla::Qla;
use crate::exact::region::Region;
use crate::layering::{Instance, Layer, Layering, Objective, SizeTerm, UNLIMITED, VertexId};
use crate::method::Model;

/// What one run of the solver is to minimise, and over which layerings.
#[derive(Clone)]
pub struct Goal {
    pub region: Region,
    pub objective: Objective,
    /// The values that the size can take, ascending. Only GLP-MS needs more than the first.
    pub sizes: Vec<f64>,
    /// Sets of vertices whose layers may be taken to ascend.
    pub twins: Vec<Vec<VertexId>>,
    /// A vertex that may be taken to lie in the upper half.
    pub upper_half: Option<VertexId>,
}

pub struct Built {
    pub mip: Mip,
    pub encoding: Box<dyn Encoding>,
    layers: Layer,
    vertices: usize,
}

impl Model {
    /// About how many nonzero coefficients the model has.
    pub(super) fn nonzeros(self, instance: &Instance, goal: &Goal) -> f64 {
        let (n, m, y) =
            (instance.vertices.len() as f64, instance.arcs.len() as f64, f64::from(goal.region.frame.layers));
        let has_width = goal.region.frame.width < UNLIMITED || goal.objective.term != SizeTerm::None;
        let heights = if instance.has_even_layers() { 2.0 * n * y } else { n * y * (y + 4.0) };
        // A column or a row takes about as much memory as ten coefficients.
        let own = match self {
            Self::Qla => 13.0 * m * y * y + 11.0 * n * y + if has_width { m * y * y * y / 3.0 } else { 0.0 },
            Self::Cgl => 64.0 * m * y + 24.0 * n * y,
        };
        own + heights + 12.0 * goal.sizes.len() as f64
    }

    pub(super) fn build(self, instance: &Instance, goal: &Goal) -> Built {
        let layers = goal.region.frame.layers;
        let mut mip = Mip::default();
        let encoding: Box<dyn Encoding> = match self {
            Self::Qla => Box::new(Qla::new(&mut mip, instance, layers)),
            Self::Cgl => Box::new(Cgl::new(&mut mip, instance, layers)),
        };
        let mut builder = Builder { mip: &mut mip, encoding: &*encoding, instance, layers };
        builder.arc_costs(goal);
        builder.size(goal);
        builder.symmetry(goal);
        Built { mip, encoding, layers, vertices: instance.vertices.len() }
    }
}

impl Built {
    pub fn layering(&self, values: &Values) -> Layering {
        (0..self.vertices)
            .map(|v| layer_of(&*self.encoding, VertexId::new(v), self.layers).value(values).round() as Layer)
            .collect()
    }
}

struct Builder<'a> {
    mip: &'a mut Mip,
    encoding: &'a dyn Encoding,
    instance: &'a Instance,
    layers: Layer,
}

impl Builder<'_> {
    /// w_len * length + w_rev * reversed, and the limit on reversed arcs.
    fn arc_costs(&mut self, goal: &Goal) {
        let mut reversed = Sum::default();
        for (a, arc) in self.instance.arcs.iter().enumerate() {
            self.mip.add_cost(goal.objective.w_len * arc.weight as f64, self.encoding.length(a));
            reversed = reversed.plus(arc.count as f64, self.encoding.reversed(a));
        }
        self.mip.add_cost(goal.objective.w_rev, reversed.clone());
        if goal.region.reversed < UNLIMITED {
            self.mip.at_most(Name::new("max_reversed", &[]), reversed, goal.region.reversed as f64);
        }
    }

    /// The size is a variable if the objective has a size term, and else limited by the frame.
    fn size(&mut self, goal: &Goal) {
        let (frame, objective) = (goal.region.frame, &goal.objective);
        let range = goal.sizes.first().copied().unwrap_or(0.0)..=f64::INFINITY;
        match objective.term {
            SizeTerm::None => {
                if frame.width < UNLIMITED {
                    self.width_within(&Sum::constant(frame.width as f64));
                }
                if frame.height < UNLIMITED && !self.instance.has_even_layers() {
                    self.height_within(&Sum::constant(frame.height as f64));
                }
            }
            SizeTerm::Width => {
                let width = self.mip.continuous(Name::new("W", &[]), range);
                self.width_within(&width.into());
                self.mip.add_cost(objective.w_size, width);
            }
            SizeTerm::InverseScale(ratio) | SizeTerm::Scale(ratio) => {
                let inverse = self.mip.continuous(Name::new("S_inverse", &[]), range);
                self.width_within(&Sum::default().plus(ratio.width, inverse));
                self.height_within(&Sum::default().plus(ratio.height, inverse));
                match objective.term {
                    SizeTerm::Scale(_) => self.choose_scale(inverse, goal),
                    _ => self.mip.add_cost(objective.w_size, inverse),
                }
            }
        }
    }

    /// The vertices and dummies of each layer are at most W, or r_W times the inverse scale.
    fn width_within(&mut self, limit: &Sum) {
        for k in 1..=self.layers {
            let mut width = Sum::default();
            for v in self.instance.vertex_ids() {
                width = width.plus(self.instance.vertices[v].width as f64, self.encoding.on_layer(v, k));
            }
            for (a, arc) in self.instance.arcs.iter().enumerate() {
                width = width.plus(arc.thickness as f64, self.encoding.dummy(a, k));
            }
            self.mip.at_most(Name::new("width", &[k as usize]), width.minus(limit.clone()), 0.0);
        }
    }

    /// Each vertex's layer is at most r_H times the inverse scale.
    fn height_within(&mut self, limit: &Sum) {
        if !self.instance.has_even_layers() {
            return self.layer_heights_within(limit);
        }
        for v in self.instance.vertex_ids() {
            let depth = Sum::default().plus(self.instance.gap as f64, layer_of(self.encoding, v, self.layers));
            self.mip.at_most(Name::new("height", &[number(v)]), depth.minus(limit.clone()), 0.0);
        }
    }

    /// Not in the paper: h[k] is at least each vertex on layer k, and a gap if any vertex is lower.
    fn layer_heights_within(&mut self, limit: &Sum) {
        let mut total = Sum::default();
        for k in 1..=self.layers {
            let h = self.mip.continuous(Name::new("h", &[k as usize]), 0.0..=f64::INFINITY);
            for v in self.instance.vertex_ids() {
                let own = Sum::default().plus(self.instance.vertices[v].height as f64, self.encoding.on_layer(v, k));
                let needed = (k + 1..=self.layers)
                    .fold(own, |sum, l| sum.plus(self.instance.gap as f64, self.encoding.on_layer(v, l)));
                self.mip.at_most(Name::new("layer_height", &[k as usize, number(v)]), needed.minus(h), 0.0);
            }
            total = total.plus(1.0, h);
        }
        self.mip.at_most(Name::new("height", &[]), total.minus(limit.clone()), 0.0);
    }

    /// Not in the paper: the scale of GLP-MS is not linear, so z[j] picks one of its few values.
    fn choose_scale(&mut self, inverse: Var, goal: &Goal) {
        let z: Vec<Var> = (1..=goal.sizes.len()).map(|j| self.mip.binary(Name::new("z", &[j]))).collect();
        let weighted = |factor: &dyn Fn(f64) -> f64| {
            z.iter().zip(&goal.sizes).map(|(&z, &size)| (z, factor(size))).collect::<Sum>()
        };
        self.mip.equal(Name::new("one_scale", &[]), weighted(&|_| 1.0), 1.0);
        self.mip.at_most(Name::new("scale", &[]), weighted(&|size| -size).plus(1.0, inverse), 0.0);
        self.mip.add_cost(1.0, weighted(&|size| goal.objective.size_cost(size)));
    }

    fn symmetry(&mut self, goal: &Goal) {
        let layer = |v| layer_of(self.encoding, v, self.layers);
        for pair in goal.twins.iter().flat_map(|class| class.windows(2)) {
            self.mip.at_most(Name::new("twin", &[number(pair[1])]), layer(pair[0]).minus(layer(pair[1])), 0.0);
        }
        if let Some(v) = goal.upper_half {
            self.mip.at_most(Name::new("mirror", &[]), layer(v), f64::from((self.layers + 1) / 2));
        }
    }
}
