//! The height of each row while things of different heights come and go, in constant time.

/// Heights are rounded up to this many classes, one bit each.
const CLASSES: usize = 64;

#[derive(Clone)]
pub struct Heights {
    /// Ascending, from the height of an empty row.
    classes: Vec<i64>,
    counts: Vec<u32>,
    present: Vec<u64>,
    /// The sum over all rows of what they exceed an empty row by.
    pub excess: i64,
}

impl Heights {
    pub fn new(rows: usize, empty: i64, heights: impl Iterator<Item = i64>) -> Self {
        let mut distinct: Vec<i64> = heights.filter(|&height| height > empty).collect();
        distinct.sort_unstable();
        distinct.dedup();
        let stride = distinct.len().div_ceil(CLASSES - 1).max(1);
        let classes: Vec<i64> =
            [empty].into_iter().chain(distinct.chunks(stride).map(|chunk| chunk[chunk.len() - 1])).collect();
        Self { counts: vec![0; rows * classes.len()], present: vec![1; rows], classes, excess: 0 }
    }

    pub fn class(&self, height: i64) -> usize {
        self.classes.partition_point(|&class| class < height)
    }

    pub fn of(&self, row: usize) -> i64 {
        self.classes[self.present[row].ilog2() as usize]
    }

    /// Adds a thing to the row (`times` 1) or takes it away (`times` -1).
    #[inline]
    pub fn add(&mut self, row: usize, class: usize, times: i32) {
        let count = &mut self.counts[row * self.classes.len() + class];
        let was_empty = *count == 0;
        *count = count.wrapping_add_signed(times);
        if class > 0 && was_empty != (*count == 0) {
            self.excess -= self.of(row);
            self.present[row] ^= 1 << class;
            self.excess += self.of(row);
        }
    }
}
