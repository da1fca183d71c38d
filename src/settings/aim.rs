//! How large the text is to be on a real page.

use crate::page_size::{PageSize, TextSize};

/// In pixels, which is 9 points.
const COMFORTABLE: f64 = 12.0;
/// Text of this many pixels can just be read.
pub const LEGIBLE: f64 = 8.0;
/// A page of which only the shape is known has the area of a figure in a column of text, 760 by 427 px.
pub const FIGURE_SIDE: f64 = 570.0;

#[derive(Clone, Copy, Debug)]
pub struct Aim {
    /// In pixels of 1/96 inch, also on paper.
    pub pixels: f64,
    /// It was asked for, so smaller text is an error.
    pub is_limit: bool,
    /// How many times as large as a figure a screen is. It is 1 for other pages.
    pub growth: f64,
}

impl Aim {
    pub(super) fn new(page: Option<PageSize>, min_text: Option<TextSize>) -> Self {
        let growth = page.filter(|page| page.is_screen()).map(|page| (page.width * page.height).sqrt() / FIGURE_SIDE);
        let growth = growth.unwrap_or(1.0);
        Self { pixels: min_text.map_or(COMFORTABLE * growth, |size| size.pixels), is_limit: min_text.is_some(), growth }
    }

    pub fn is_met_by(self, pixels: f64) -> bool {
        pixels >= self.pixels * (1.0 - 1e-8)
    }
}
