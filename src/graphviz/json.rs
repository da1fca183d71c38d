//! dot's `-Tjson`, as far as qlayer needs it.
//!
//! dot writes the user's attributes among its own keys, so `name` or `head` can come twice in one
//! object. An attribute is always a string, and dot's own `name` comes first: that tells them apart.

use serde::Deserialize;
use serde::de::value::{SeqAccessDeserializer, U64Deserializer};
use serde::de::{Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

/// The graph, a subgraph, a node or an edge.
#[derive(Default)]
pub struct Object<'a> {
    attributes: Vec<(Text<'a>, Text<'a>)>,
    /// The subgraphs, and then the nodes.
    pub objects: Vec<Object<'a>>,
    pub subgraph_count: Option<usize>,
    pub edges: Vec<Object<'a>>,
    /// A subgraph's nodes and an edge's ends, as places in the graph's `objects`.
    pub nodes: Vec<usize>,
    pub ends: [Option<usize>; 2],
    pub shape: Vec<Operation<'a>>,
    pub label: Vec<Operation<'a>>,
    /// At the tail, and at the head.
    pub marks: [Vec<Operation<'a>>; 2],
    pub end_labels: [Vec<Operation<'a>>; 2],
}

/// One of xdot's drawing operations.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Operation<'a> {
    #[serde(borrow)]
    pub op: Cow<'a, str>,
    #[serde(borrow)]
    pub color: Cow<'a, str>,
    /// The colours of a gradient.
    #[serde(borrow)]
    pub stops: Vec<Operation<'a>>,
    pub points: Vec<(f64, f64)>,
    /// The centre and the half axes of an ellipse.
    pub rect: [f64; 4],
    #[serde(borrow)]
    pub text: Cow<'a, str>,
    #[serde(borrow)]
    pub face: Cow<'a, str>,
    pub size: f64,
    pub pt: [f64; 2],
    pub width: f64,
    #[serde(borrow)]
    pub align: Cow<'a, str>,
}

#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

impl Object<'_> {
    /// Empty if it is not set.
    pub fn get(&self, key: &str) -> &str {
        self.attributes.iter().find(|(name, _)| name.0 == key).map_or("", |(_, value)| &value.0)
    }
}

impl<'de> Deserialize<'de> for Object<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self::default())
    }
}

impl<'de> Visitor<'de> for Object<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    /// A subgraph lists its edges by their numbers.
    fn visit_u64<E: Error>(self, _: u64) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut map: M) -> Result<Self, M::Error> {
        fn own<'de, T: Deserialize<'de>, M: MapAccess<'de>>(map: &mut M, field: &mut T) -> Result<(), M::Error> {
            map.next_value::<Own<T>>()?.0.into_iter().for_each(|value| *field = value);
            Ok(())
        }
        while let Some(key) = map.next_key::<Text>()? {
            match &*key.0 {
                "objects" => own(&mut map, &mut self.objects)?,
                "edges" => own(&mut map, &mut self.edges)?,
                "nodes" => own(&mut map, &mut self.nodes)?,
                "_subgraph_cnt" => self.subgraph_count = map.next_value::<Own<_>>()?.0.or(self.subgraph_count),
                "tail" => self.ends[0] = map.next_value::<Own<_>>()?.0.or(self.ends[0]),
                "head" => self.ends[1] = map.next_value::<Own<_>>()?.0.or(self.ends[1]),
                "_draw_" => own(&mut map, &mut self.shape)?,
                "_ldraw_" => own(&mut map, &mut self.label)?,
                "_tdraw_" => own(&mut map, &mut self.marks[0])?,
                "_hdraw_" => own(&mut map, &mut self.marks[1])?,
                "_tldraw_" => own(&mut map, &mut self.end_labels[0])?,
                "_hldraw_" => own(&mut map, &mut self.end_labels[1])?,
                "_gvid" | "subgraphs" | "directed" | "strict" => _ = map.next_value::<IgnoredAny>()?,
                _ => self.attributes.push((key, map.next_value()?)),
            }
        }
        Ok(self)
    }
}

/// A list or a number of dot's own; `None` for a user's attribute of the same name.
struct Own<T>(Option<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Own<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(OwnVisitor(PhantomData)).map(Self)
    }
}

struct OwnVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for OwnVisitor<T> {
    type Value = Option<T>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list, a number or a string")
    }

    fn visit_str<E: Error>(self, _: &str) -> Result<Self::Value, E> {
        Ok(None)
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Self::Value, E> {
        T::deserialize(U64Deserializer::new(number)).map(Some)
    }

    fn visit_seq<S: SeqAccess<'de>>(self, list: S) -> Result<Self::Value, S::Error> {
        T::deserialize(SeqAccessDeserializer::new(list)).map(Some)
    }
}
