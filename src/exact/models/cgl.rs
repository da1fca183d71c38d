//! CGL, the ordering model of Jabrayilov et al. and Rüegg et al., as in the paper's appendix.
//!
//! With y[0] = 1 and y[Y] = 0, the appendix's six families for r are two. They depart from it only in
//! the distance between the two layers, which is `minlen` instead of 1.

use super::encoding::{Encoding, layer_of, number};
use super::mip::{Mip, Name, Sum, Var};
use crate::layering::{Arc, Instance, Layer, VertexId};
use index_vec::IndexVec;

pub struct Cgl {
    layers: Layer,
    /// y[v][k - 1] is 1 if v is below layer k.
    y: IndexVec<VertexId, Vec<Var>>,
    /// r[a] is 1 if the arc is reversed.
    r: Vec<Var>,
    /// d[a][k - 2] is 1 if the arc has a dummy on layer k.
    d: Vec<Vec<Var>>,
    lengths: Vec<Sum>,
}

impl Cgl {
    pub fn new(mip: &mut Mip, instance: &Instance, layers: Layer) -> Self {
        let y = instance
            .vertex_ids()
            .map(|v| (1..layers).map(|k| mip.binary(Name::new("y", &[k as usize, number(v)]))).collect());
        let mut cgl = Self { layers, y: y.collect(), r: Vec::new(), d: Vec::new(), lengths: Vec::new() };
        instance.vertex_ids().for_each(|v| cgl.transitivity(mip, v));
        for (a, arc) in instance.arcs.iter().enumerate() {
            cgl.r.push(mip.integer(Name::new("r", &[a + 1]), 0.0..=f64::from(arc.reversible)));
            cgl.d.push((2..layers).map(|k| mip.continuous(Name::new("d", &[a + 1, k as usize]), 0.0..=1.0)).collect());
            cgl.direction(mip, a, arc);
            cgl.dummies(mip, a, arc);
            cgl.lengths.push(cgl.span(mip, a, arc));
        }
        cgl
    }

    fn y(&self, k: Layer, v: VertexId) -> Sum {
        if (1..self.layers).contains(&k) { self.y[v][k as usize - 1].into() } else { Sum::constant(f64::from(k < 1)) }
    }

    /// y[k][v] - y[k - 1][v] <= 0.
    fn transitivity(&self, mip: &mut Mip, v: VertexId) {
        for k in 2..self.layers {
            mip.at_most(Name::new("order", &[k as usize, number(v)]), self.y(k, v).minus(self.y(k - 1, v)), 0.0);
        }
    }

    /// y[k - 1][u] - y[k][v] - r <= 0 and y[k - 1][v] - y[k][u] + r <= 1.
    fn direction(&self, mip: &mut Mip, a: usize, arc: &Arc) {
        for k in 1..=self.layers {
            let too_close = |upper, lower| self.y(k - 1, upper).minus(self.y(k - 1 + arc.minlen, lower));
            mip.at_most(Name::new("down", &[a + 1, k as usize]), too_close(arc.tail, arc.head).minus(self.r[a]), 0.0);
            mip.at_most(Name::new("up", &[a + 1, k as usize]), too_close(arc.head, arc.tail).plus(1.0, self.r[a]), 1.0);
        }
    }

    /// y[k][u] - y[k - 1][v] - d[k] <= 0, and the same with u and v exchanged.
    fn dummies(&self, mip: &mut Mip, a: usize, arc: &Arc) {
        for k in 2..self.layers {
            for (family, lower, upper) in [("dummy_up", arc.tail, arc.head), ("dummy_down", arc.head, arc.tail)] {
                let passes = self.y(k, lower).minus(self.y(k - 1, upper));
                mip.at_most(Name::new(family, &[a + 1, k as usize]), passes.minus(self.dummy(a, k)), 0.0);
            }
        }
    }

    /// One more than the arc's dummies. An arc that may lie flat needs a variable of its own.
    fn span(&self, mip: &mut Mip, a: usize, arc: &Arc) -> Sum {
        if arc.minlen > 0 {
            return Sum::constant(1.0).plus(1.0, self.d[a].iter().map(|&d| (d, 1.0)).collect::<Sum>());
        }
        let span = mip.continuous(Name::new("span", &[a + 1]), 0.0..=f64::INFINITY);
        for (family, upper, lower) in [("span_down", arc.tail, arc.head), ("span_up", arc.head, arc.tail)] {
            let distance = layer_of(self, lower, self.layers).minus(layer_of(self, upper, self.layers));
            mip.at_most(Name::new(family, &[a + 1]), distance.minus(span), 0.0);
        }
        span.into()
    }
}

impl Encoding for Cgl {
    fn on_layer(&self, v: VertexId, k: Layer) -> Sum {
        self.y(k - 1, v).minus(self.y(k, v))
    }

    fn length(&self, a: usize) -> Sum {
        self.lengths[a].clone()
    }

    fn reversed(&self, a: usize) -> Sum {
        self.r[a].into()
    }

    fn dummy(&self, a: usize, k: Layer) -> Sum {
        if (2..self.layers).contains(&k) { self.d[a][k as usize - 2].into() } else { Sum::default() }
    }
}
