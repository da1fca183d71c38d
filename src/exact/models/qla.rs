//! QLA, the quadratic layer assignment model with its compact linearization (Mallach, section 4.1).
//!
//! It departs from the paper in one way: the products that `minlen` or a fixed direction forbid are
//! left out, just as the paper leaves out those of equation (4).

use super::encoding::{Encoding, number};
use super::mip::{Mip, Name, Sum, Var};
use crate::layering::{Instance, Layer, VertexId};
use index_vec::IndexVec;

pub struct Qla {
    /// x[v][k - 1] is 1 if v is on layer k.
    x: IndexVec<VertexId, Vec<Var>>,
    /// For each arc uv, the variables for x[u][k] * x[v][l].
    p: Vec<Vec<Product>>,
}

struct Product {
    k: Layer,
    l: Layer,
    var: Var,
}

impl Qla {
    pub fn new(mip: &mut Mip, instance: &Instance, layers: Layer) -> Self {
        let x = instance
            .vertex_ids()
            .map(|v| (1..=layers).map(|k| mip.binary(Name::new("x", &[number(v), k as usize]))).collect());
        let mut qla = Self { x: x.collect(), p: Vec::new() };
        for (a, arc) in instance.arcs.iter().enumerate() {
            let pairs = (1..=layers).flat_map(|k| (1..=layers).map(move |l| (k, l))).filter(|(k, l)| arc.allows(l - k));
            let name = |k, l| Name::new("p", &[a + 1, number(arc.tail), k as usize, number(arc.head), l as usize]);
            qla.p.push(pairs.map(|(k, l)| Product { k, l, var: mip.continuous(name(k, l), 0.0..=1.0) }).collect());
            qla.linearize(mip, "tail", a, arc.tail, |product| product.k);
            qla.linearize(mip, "head", a, arc.head, |product| product.l);
        }
        instance.vertex_ids().for_each(|v| qla.assign(mip, v));
        qla
    }

    /// Equation (1): each vertex is on one layer.
    fn assign(&self, mip: &mut Mip, v: VertexId) {
        mip.equal(Name::new("assign", &[number(v)]), self.x[v].iter().map(|&x| (x, 1.0)).collect(), 1.0);
    }

    /// Equations (2) and (3): the products with one factor add up to that factor.
    fn linearize(&self, mip: &mut Mip, family: &'static str, a: usize, end: VertexId, layer: fn(&Product) -> Layer) {
        let mut sums: Vec<_> = self.x[end].iter().map(|&x| vec![(x, -1.0)]).collect();
        self.p[a].iter().for_each(|product| sums[layer(product) as usize - 1].push((product.var, 1.0)));
        for (k, terms) in sums.into_iter().enumerate() {
            mip.equal(Name::new(family, &[a + 1, k + 1]), terms.into_iter().collect(), 0.0);
        }
    }

    fn products(&self, a: usize, factor: impl Fn(Layer, Layer) -> Layer) -> Sum {
        let terms = self.p[a].iter().map(|product| (product.var, f64::from(factor(product.k, product.l))));
        terms.filter(|&(_, factor)| factor != 0.0).collect()
    }
}

impl Encoding for Qla {
    fn on_layer(&self, v: VertexId, k: Layer) -> Sum {
        self.x[v][k as usize - 1].into()
    }

    fn length(&self, a: usize) -> Sum {
        self.products(a, |k, l| (k - l).abs())
    }

    fn reversed(&self, a: usize) -> Sum {
        self.products(a, |k, l| (l < k).into())
    }

    fn dummy(&self, a: usize, layer: Layer) -> Sum {
        self.products(a, |k, l| (k.min(l) < layer && layer < k.max(l)).into())
    }
}
