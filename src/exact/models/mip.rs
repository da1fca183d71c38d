//! A mixed-integer program, as plain data with readable names.

use index_vec::{IndexSlice, IndexVec, define_index_type};
use std::fmt;
use std::ops::RangeInclusive;

define_index_type! {
    /// A column.
    pub struct Var = u32;
}

/// A value for each column.
pub type Values = IndexSlice<Var, [f64]>;

/// A family of variables or rows with its indices, written as `p_3_1_4_2`.
#[derive(Clone, Copy)]
pub struct Name {
    family: &'static str,
    indices: [u32; 5],
    count: u8,
}

impl Name {
    pub fn new(family: &'static str, indices: &[usize]) -> Self {
        let mut name = Self { family, indices: [0; 5], count: indices.len() as u8 };
        name.indices.iter_mut().zip(indices).for_each(|(slot, &index)| *slot = index as u32);
        name
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.family)?;
        self.indices[..usize::from(self.count)].iter().try_for_each(|index| write!(f, "_{index}"))
    }
}

/// A linear expression.
#[derive(Clone, Default)]
pub struct Sum {
    terms: Vec<(Var, f64)>,
    constant: f64,
}

impl Sum {
    pub fn constant(constant: f64) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub fn plus(mut self, factor: f64, other: impl Into<Sum>) -> Self {
        let other = other.into();
        if factor != 0.0 {
            self.terms.extend(other.terms.iter().map(|&(var, own)| (var, factor * own)));
            self.constant += factor * other.constant;
        }
        self
    }

    pub fn minus(self, other: impl Into<Sum>) -> Self {
        self.plus(-1.0, other)
    }

    pub fn value(&self, values: &Values) -> f64 {
        self.constant + self.terms.iter().map(|&(var, factor)| factor * values[var]).sum::<f64>()
    }
}

impl From<Var> for Sum {
    fn from(var: Var) -> Self {
        [(var, 1.0)].into_iter().collect()
    }
}

impl FromIterator<(Var, f64)> for Sum {
    fn from_iter<I: IntoIterator<Item = (Var, f64)>>(terms: I) -> Self {
        Self { terms: terms.into_iter().collect(), constant: 0.0 }
    }
}

pub struct Column {
    pub name: Name,
    pub range: RangeInclusive<f64>,
    pub integer: bool,
    pub cost: f64,
}

pub struct Row {
    pub name: Name,
    pub range: RangeInclusive<f64>,
    /// Each variable at most once.
    pub terms: Vec<(Var, f64)>,
}

/// It is to be minimised.
#[derive(Default)]
pub struct Mip {
    pub columns: IndexVec<Var, Column>,
    pub rows: Vec<Row>,
    pub offset: f64,
}

impl Mip {
    pub fn binary(&mut self, name: Name) -> Var {
        self.integer(name, 0.0..=1.0)
    }

    pub fn integer(&mut self, name: Name, range: RangeInclusive<f64>) -> Var {
        let var = self.continuous(name, range);
        self.columns[var].integer = true;
        var
    }

    pub fn continuous(&mut self, name: Name, range: RangeInclusive<f64>) -> Var {
        self.columns.push(Column { name, range, integer: false, cost: 0.0 })
    }

    pub fn at_most(&mut self, name: Name, sum: Sum, limit: f64) {
        self.row(name, sum, f64::NEG_INFINITY..=limit);
    }

    pub fn equal(&mut self, name: Name, sum: Sum, value: f64) {
        self.row(name, sum, value..=value);
    }

    pub fn add_cost(&mut self, factor: f64, sum: impl Into<Sum>) {
        let sum = sum.into();
        sum.terms.iter().for_each(|&(var, own)| self.columns[var].cost += factor * own);
        self.offset += factor * sum.constant;
    }

    /// Of the columns and the offset, without its sign.
    pub fn largest_cost(&self) -> f64 {
        self.columns.iter().map(|column| column.cost.abs()).fold(self.offset.abs(), f64::max)
    }

    fn row(&mut self, name: Name, Sum { mut terms, constant }: Sum, range: RangeInclusive<f64>) {
        terms.sort_by_key(|&(var, _)| var);
        terms.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += next.1;
            }
            same
        });
        terms.retain(|&(_, factor)| factor != 0.0);
        let range = range.start() - constant..=range.end() - constant;
        if !(terms.is_empty() && range.contains(&0.0)) {
            self.rows.push(Row { name, range, terms });
        }
    }
}
