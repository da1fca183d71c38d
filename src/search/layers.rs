//! A 16-bit number for each of `8 * N` layers, held in vector registers.

use bytemuck::cast;
use std::ops::{Add, Sub};
use wide::{CmpEq, i16x8, u64x2};

#[derive(Clone, Copy)]
pub struct Layers<const N: usize>([i16x8; N]);

impl<const N: usize> Layers<N> {
    pub fn from_fn(value: impl Fn(usize) -> i16) -> Self {
        Self(std::array::from_fn(|chunk| i16x8::new(std::array::from_fn(|lane| value(8 * chunk + lane)))))
    }

    #[inline(always)]
    pub fn splat(value: i16) -> Self {
        Self([i16x8::splat(value); N])
    }

    /// The first `8 * N` of `values`.
    #[inline(always)]
    pub fn load(values: &[i16]) -> Self {
        let mut layers = Self::splat(0);
        bytemuck::cast_slice_mut(&mut layers.0).copy_from_slice(&values[..8 * N]);
        layers
    }

    pub fn get(&self, layer: usize) -> i16 {
        bytemuck::cast_slice(&self.0)[layer]
    }

    #[inline(always)]
    pub fn zip(mut self, other: Self, combine: impl Fn(i16x8, i16x8) -> i16x8) -> Self {
        for chunk in 0..N {
            self.0[chunk] = combine(self.0[chunk], other.0[chunk]);
        }
        self
    }

    /// `yes` where this mask is -1, and `no` where it is 0.
    #[inline(always)]
    pub fn select(self, yes: Self, no: Self) -> Self {
        no + self.zip(yes - no, |mask, change| mask & change)
    }

    /// Each layer plus all layers before it.
    #[inline(always)]
    pub fn prefix_sums(mut self) -> Self {
        let upper_half = i16x8::new([0, 0, 0, 0, -1, -1, -1, -1]);
        let mut carried = i16x8::splat(0);
        for chunk in &mut self.0 {
            for bits in [16, 32] {
                let halves: u64x2 = cast(*chunk);
                *chunk +=
                    cast::<u64x2, i16x8>(if cfg!(target_endian = "little") { halves << bits } else { halves >> bits });
            }
            *chunk += (i16x8::splat(chunk.to_array()[3]) & upper_half) + carried;
            carried = i16x8::splat(chunk.to_array()[7]);
        }
        self
    }

    #[inline(always)]
    pub fn is_never_positive(self) -> bool {
        self.0.into_iter().fold(self.0[0], i16x8::max).reduce_max() <= 0
    }

    /// The first layer with the least number.
    #[inline(always)]
    pub fn lowest_layer(self) -> usize {
        let least = i16x8::splat(self.0.into_iter().fold(self.0[0], i16x8::min).reduce_min());
        let hits: i32 = (0..N).fold(0, |hits, chunk| hits | self.0[chunk].cmp_eq(least).move_mask() << (8 * chunk));
        hits.trailing_zeros() as usize
    }
}

impl<const N: usize> Add for Layers<N> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, i16x8::add)
    }
}

impl<const N: usize> Sub for Layers<N> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, i16x8::sub)
    }
}
