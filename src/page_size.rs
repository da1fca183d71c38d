//! The size of a real page, and how it is spelled.

use crate::error::{Error, Result};
use crate::layering::Ratio;
use std::fmt;
use std::str::FromStr;

/// A page, or a column that limits only the width.
///
/// ```
/// use qlayer::PageSize;
/// assert_eq!("6x4.5in".parse::<PageSize>()?, "576x432px".parse()?);
/// assert!("800px".parse::<PageSize>().is_ok() && "800".parse::<PageSize>().is_err());
/// # Ok::<(), qlayer::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PageSize {
    /// In pixels of 1/96 inch.
    pub(crate) width: f64,
    /// Infinite for a column.
    pub(crate) height: f64,
}

/// How many of each make an inch.
const UNITS: [(&str, f64); 5] = [("px", 96.0), ("pt", 72.0), ("mm", 25.4), ("cm", 2.54), ("in", 1.0)];
const PAPERS: [(&str, (f64, f64), &str); 5] = [
    ("a3", (297.0, 420.0), "mm"),
    ("a4", (210.0, 297.0), "mm"),
    ("a5", (148.0, 210.0), "mm"),
    ("letter", (8.5, 11.0), "in"),
    ("legal", (8.5, 14.0), "in"),
];
const PIXELS: std::ops::RangeInclusive<f64> = 32.0..=1e6;

/// The width and the height of a paper, such as `a4` or `letter-landscape`, and their unit.
pub fn paper(name: &str) -> Option<((f64, f64), &'static str)> {
    let upright = name.strip_suffix("-landscape");
    let &(_, (width, height), unit) = PAPERS.iter().find(|paper| paper.0 == upright.unwrap_or(name))?;
    Some((if upright.is_some() { (height, width) } else { (width, height) }, unit))
}

impl PageSize {
    pub(crate) fn is_column(self) -> bool {
        self.height.is_infinite()
    }

    /// A column has the tallest shape there is.
    pub(crate) fn ratio(self) -> Ratio {
        let height = self.height.clamp(self.width / (Ratio::MOST - 1.0), self.width * (Ratio::MOST - 1.0));
        Ratio::new(self.width, height).unwrap_or(Ratio::SQUARE)
    }
}

/// In pixels, in a form that parses.
impl fmt::Display for PageSize {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.is_column() { write!(f, "{}px", self.width) } else { write!(f, "{}x{}px", self.width, self.height) }
    }
}

/// Parses `800x600px`, `800px`, `17cm x 10cm`, `a4` or `letter-landscape`. The units are px, pt, mm, cm and in.
impl FromStr for PageSize {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim().to_ascii_lowercase();
        let text = paper(&text).map_or(text, |((width, height), unit)| format!("{width}x{height}{unit}"));
        // The x of `px` separates nothing.
        let separator = text.match_indices('x').map(|(at, _)| at).find(|&at| !text[..at].ends_with('p'));
        let (width, height) = separator.map_or((&*text, None), |at| (&text[..at], Some(&text[at + 1..])));
        let unit = |side: &str| UNITS.into_iter().find(|(name, _)| side.trim_end().ends_with(name));
        let pixels = |side: &str| {
            let (name, per_inch) = unit(side).or(unit(&text))?;
            let number: f64 = side.trim().strip_suffix(name).unwrap_or(side).trim().parse().ok()?;
            Some(number * 96.0 / per_inch)
        };
        match (pixels(width), height.map(pixels)) {
            (Some(width), None) if PIXELS.contains(&width) => Ok(Self { width, height: f64::INFINITY }),
            (Some(width), Some(Some(height))) if [width, height].iter().all(|side| PIXELS.contains(side)) => {
                Ok(Self { width, height })
            }
            (Some(_), None | Some(Some(_))) => {
                Err(Error::usage(format!("each side must be from {} to {} px", PIXELS.start(), PIXELS.end())))
            }
            _ => Err(Error::usage(
                "expected a width such as 800px, a size such as 800x600px (also pt, mm, cm and in), or a paper: a3, a4, a5, \
                 letter or legal, perhaps with -landscape",
            )),
        }
    }
}
