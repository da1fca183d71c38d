//! What each model has to express in its own variables, so that the rest can be written once for both.

use super::mip::Sum;
use crate::layering::{Layer, VertexId};

/// How a model expresses a layering in its variables. Arcs go by their place in the instance.
pub trait Encoding: Send {
    fn on_layer(&self, v: VertexId, k: Layer) -> Sum;
    fn length(&self, a: usize) -> Sum;
    fn reversed(&self, a: usize) -> Sum;
    fn dummy(&self, a: usize, k: Layer) -> Sum;
}

/// Vertices and arcs count from 1 in names.
pub fn number(v: VertexId) -> usize {
    v.index() + 1
}

/// L(v).
pub fn layer_of(encoding: &dyn Encoding, v: VertexId, layers: Layer) -> Sum {
    (1..=layers).fold(Sum::default(), |sum, k| sum.plus(k.into(), encoding.on_layer(v, k)))
}
