//! A number for each layer, in loops that the compiler turns into vector instructions.
//!
//! Only exactly rounded operations are used, so every processor gets the same results.

/// Added to a logarithm, this gives a number whose fraction has the bits of the power.
const MAGIC: f64 = 4096.0;
const BIAS: f64 = MAGIC + 1023.0;

/// log2 of a positive number, exact at the powers of two and straight between them.
#[inline(always)]
pub fn rough_log(x: f64) -> f64 {
    f64::from_bits(x.to_bits() >> 12 | MAGIC.to_bits()) - BIAS
}

/// The inverse of `rough_log`, from -1022 to 1023.
#[inline(always)]
pub fn rough_exp(x: f64) -> f64 {
    f64::from_bits((x + BIAS).to_bits() << 12)
}

/// Unlike `f64::min`, one instruction. No number here is NaN.
#[inline(always)]
pub fn least<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

#[inline(always)]
pub fn most<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

/// `std::array::from_fn` is not always inlined, and would then miss the wider instructions.
#[inline(always)]
pub fn each<T: Copy + Default, const N: usize>(value: impl Fn(usize) -> T) -> [T; N] {
    let mut lanes = [T::default(); N];
    for (lane, slot) in lanes.iter_mut().enumerate() {
        *slot = value(lane);
    }
    lanes
}

/// Combines all lanes, four at a time. `N` is a multiple of four.
#[inline(always)]
pub fn reduce<T: Copy + Default, const N: usize>(lanes: [T; N], combine: impl Fn(T, T) -> T) -> T {
    let mut four: [T; 4] = each(|lane| lanes[lane]);
    for chunk in 1..N / 4 {
        four = each(|lane| combine(four[lane], lanes[4 * chunk + lane]));
    }
    combine(combine(four[0], four[2]), combine(four[1], four[3]))
}
