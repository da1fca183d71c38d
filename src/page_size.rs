//! The size of a real page and of the text on it, and how they are spelled.

use crate::error::{Error, Result};
use crate::graphviz::Size;
use crate::layering::Ratio;
use std::fmt;
use std::str::FromStr;

/// A page, or a column that limits only the width.
///
/// A named paper is a sheet with margins, and a size in lengths is the most that a figure may take. A picture for a
/// size in pixels is left for its viewer to shrink. Pages compare and display by their size alone.
///
/// ```
/// use qlayer::PageSize;
/// assert_eq!("6x4.5in".parse::<PageSize>()?, "576x432px".parse()?);
/// assert!("800px".parse::<PageSize>().is_ok() && "800".parse::<PageSize>().is_err());
/// # Ok::<(), qlayer::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct PageSize {
    /// Of the room for the picture, which on a sheet is inside the margins. In pixels of 1/96 inch.
    pub(crate) width: f64,
    /// Infinite for a column.
    pub(crate) height: f64,
    pub(crate) medium: Medium,
}

/// What a page is, by the way that its size was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    /// A named paper.
    Sheet(&'static str),
    /// In pt, mm, cm or in.
    Figure,
    Pixels,
}

/// How large text is on the page. It parses from `14px` or `9pt`, and also from mm, cm and in.
///
/// ```
/// use qlayer::TextSize;
/// assert_eq!("9pt".parse::<TextSize>()?, "12px".parse()?);
/// assert!("12".parse::<TextSize>().is_err());
/// # Ok::<(), qlayer::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TextSize {
    pub(crate) pixels: f64,
}

pub const PIXELS_PER_POINT: f64 = 96.0 / 72.0;
/// On each side of a sheet, in points. It is what dot adds to a PDF by itself.
pub const SHEET_MARGIN: f64 = 36.0;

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
const TEXT_PIXELS: std::ops::RangeInclusive<f64> = 1.0..=1000.0;
/// The smallest page that is taken for a whole screen.
const SCREEN: (f64, f64) = (1024.0, 720.0);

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

    /// Whether sizes on it are spoken of in points.
    pub(crate) fn is_printed(self) -> bool {
        self.medium != Medium::Pixels
    }

    /// Whether it is a slide or the like, which is seen from afar and as a whole.
    pub(crate) fn is_screen(self) -> bool {
        !self.is_printed() && !self.is_column() && self.width >= SCREEN.0 && self.height >= SCREEN.1
    }

    /// What the picture may cover, in pixels.
    pub(crate) fn room(self) -> Size {
        Size { width: self.width, height: self.height }
    }

    /// A size of text on it, which is given in pixels.
    pub(crate) fn spell_text(self, pixels: f64) -> String {
        let (size, unit) = if self.is_printed() { (pixels / PIXELS_PER_POINT, "pt") } else { (pixels, "px") };
        format!("{size:.1} {unit}")
    }

    /// The same rounded down, for a size that the user may go on to ask for.
    pub(crate) fn spell_text_at_least(self, pixels: f64) -> String {
        let step = if self.is_printed() { 0.1 * PIXELS_PER_POINT } else { 0.1 };
        self.spell_text((pixels / step + 1e-6).floor() * step)
    }

    /// Pages to try for a picture that is to be larger by this factor. Each gets a layout of its own, so they have room to spare.
    pub(crate) fn larger(self, factor: f64) -> Vec<Self> {
        let pixels = if self.is_printed() { PIXELS_PER_POINT } else { 1.0 };
        let grown = |side: f64, factor: f64| (side * factor / pixels / 10.0).ceil() * 10.0 * pixels;
        let (upright, other) = if self.width > self.height { ("-landscape", "") } else { ("", "-landscape") };
        let names = match self.medium {
            Medium::Sheet("a3") => vec![format!("a3{other}")],
            Medium::Sheet(name) => vec![format!("{name}{other}"), format!("a3{upright}")],
            _ => [1.05 * factor, 1.5 * factor]
                .map(|by| Self { width: grown(self.width, by), height: grown(self.height, by), ..self }.argument())
                .into(),
        };
        names.iter().filter_map(|name| name.parse().ok()).collect()
    }

    /// The width and the height in pixels, with the margins of a sheet.
    pub(crate) fn outside(self) -> (f64, f64) {
        let margins = self.medium.margins();
        (self.width + margins, self.height + margins)
    }

    /// As `--page` takes it.
    pub(crate) fn argument(self) -> String {
        let points = |pixels: f64| (pixels / PIXELS_PER_POINT * 100.0).round() / 100.0;
        match self.medium {
            Medium::Sheet(name) if self.width > self.height => format!("{name}-landscape"),
            Medium::Sheet(name) => name.into(),
            Medium::Figure if self.is_column() => format!("{}pt", points(self.width)),
            Medium::Figure => format!("{}x{}pt", points(self.width), points(self.height)),
            Medium::Pixels => self.to_string(),
        }
    }

    /// A column has the tallest shape there is.
    pub(crate) fn ratio(self) -> Ratio {
        let height = self.height.clamp(self.width / (Ratio::MOST - 1.0), self.width * (Ratio::MOST - 1.0));
        Ratio::new(self.width, height).unwrap_or(Ratio::SQUARE)
    }
}

impl Medium {
    /// On two sides together, in pixels.
    fn margins(self) -> f64 {
        if matches!(self, Self::Sheet(_)) { 2.0 * SHEET_MARGIN * PIXELS_PER_POINT } else { 0.0 }
    }
}

impl PartialEq for PageSize {
    fn eq(&self, other: &Self) -> bool {
        self.outside() == other.outside()
    }
}

/// In pixels, in a form that parses.
impl fmt::Display for PageSize {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (width, height) = self.outside();
        if self.is_column() { write!(f, "{width}px") } else { write!(f, "{width}x{height}px") }
    }
}

/// Parses `800x600px`, `800px`, `17cm x 10cm`, `a4` or `letter-landscape`. The units are px, pt, mm, cm and in.
impl FromStr for PageSize {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim().to_ascii_lowercase();
        let medium = match PAPERS.iter().find(|paper| paper.0 == text.strip_suffix("-landscape").unwrap_or(&text)) {
            Some(paper) => Medium::Sheet(paper.0),
            None if text.contains("px") => Medium::Pixels,
            None => Medium::Figure,
        };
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
            (Some(width), None) if PIXELS.contains(&width) => Ok(Self { width, height: f64::INFINITY, medium }),
            (Some(width), Some(Some(height))) if [width, height].iter().all(|side| PIXELS.contains(side)) => {
                Ok(Self { width: width - medium.margins(), height: height - medium.margins(), medium })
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

impl FromStr for TextSize {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim().to_ascii_lowercase();
        let pixels = |(name, per_inch)| Some(text.strip_suffix(name)?.trim().parse::<f64>().ok()? * 96.0 / per_inch);
        match UNITS.into_iter().find_map(pixels) {
            Some(pixels) if TEXT_PIXELS.contains(&pixels) => Ok(Self { pixels }),
            Some(_) => {
                Err(Error::usage(format!("it must be from {} to {} px", TEXT_PIXELS.start(), TEXT_PIXELS.end())))
            }
            None => Err(Error::usage("expected a size with its unit, such as 14px or 9pt")),
        }
    }
}

/// In pixels, in a form that parses.
impl fmt::Display for TextSize {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}px", self.pixels)
    }
}
