//! The page that a drawing is shown on: how large its text is there, and how large is enough.

use crate::dot::Graph;
use crate::graphviz::{Axis, Size};
use crate::options::Prefer;
use crate::page_size::PageSize;
pub use crate::settings::LEGIBLE;
use crate::settings::{FIGURE_SIDE, Settings};
use crate::translate::{Frame, is_rotated};

#[derive(Clone, Copy, Debug)]
pub struct Page {
    /// In pixels. One side of a column is infinite.
    whole: Size,
    /// As much of it as the author's `size` lets a drawing cover.
    size: Size,
    frame: Frame,
    /// Its size was given. Otherwise only its shape was, and a small drawing is taken to be enlarged.
    pub is_real: bool,
    pub font_size: f64,
    /// Beyond this scale, size counts for nothing under the user's preference.
    pub enough: f64,
    /// The scale that `--min-text` asks for. A drawing that stays below it is refused.
    pub limit: Option<f64>,
}

/// Pixels for each point, if the drawing is not enlarged and sets no `dpi`.
pub const NATURAL_SCALE: f64 = Frame::BARE.pixels_per_point;

impl Page {
    /// As dot's drawing lies on it, before `rotate` turns that.
    pub fn new(graph: &Graph, settings: &Settings, font_size: f64) -> Self {
        // A screen is filled afterwards, so only its shape counts, unless the text has to have a size on it.
        let page = settings.page.filter(|page| settings.aim.is_limit || !page.is_screen());
        let stretch = (settings.ratio.width / settings.ratio.height).sqrt();
        let shape = Size { width: FIGURE_SIDE * stretch, height: FIGURE_SIDE / stretch };
        let whole = page.map_or(shape, PageSize::room).turned_if(is_rotated(graph));
        let frame = page.map_or(Frame::BARE, |page| Frame::on(graph, page));
        let (natural, aim) = (frame.pixels_per_point.min(NATURAL_SCALE), settings.aim.pixels / font_size);
        let limit = settings.aim.is_limit.then_some(aim).filter(|_| page.is_some());
        let enough = match (page, settings.prefer) {
            (Some(_), Prefer::Clarity) => natural.min(aim),
            (None, Prefer::Size) => f64::INFINITY,
            _ => natural,
        };
        let enough = enough.max(limit.unwrap_or(0.0));
        Self { whole, size: frame.room_on(whole), frame, is_real: page.is_some(), font_size, enough, limit }
    }

    /// As a drawing sees it whose layers are taken to run down.
    pub fn upright(self, axis: Axis) -> Self {
        let turn = |size: Size| size.turned_if(axis.is_horizontal());
        Self {
            whole: turn(self.whole),
            size: turn(self.size),
            frame: self.frame.turned_if(axis.is_horizontal()),
            ..self
        }
    }

    /// Pixels for each point, if a drawing of this size fills the page.
    #[inline]
    pub fn scale(&self, size: Size) -> f64 {
        self.frame.scale(size, self.whole)
    }

    /// The scale at which it is shown: a real page enlarges it only as far as the limit.
    pub fn shown(&self, size: Size) -> f64 {
        let most = self.frame.most_scale().max(self.limit.unwrap_or(0.0));
        if self.is_real { self.scale(size).min(most) } else { self.scale(size) }
    }

    /// Whether the page is real, and a drawing of this size needs to be no larger on it.
    pub fn is_enough_for(&self, size: Size) -> bool {
        self.is_real && self.scale(size) >= self.enough * (1.0 - 1e-9)
    }

    /// Whether it is the width, and not the height, that keeps a drawing of this size too small.
    pub fn is_too_narrow_for(&self, size: Size) -> bool {
        let filled = self.filled(size);
        filled.width > filled.height && !self.is_enough_for(size)
    }

    pub fn limits_width(&self) -> bool {
        self.size.width.is_finite()
    }

    /// The shares of the page's width and of its height that a drawing of this size takes, if it fills the page.
    #[inline]
    pub fn filled(&self, size: Size) -> Size {
        let (width, height) = (size.width / self.size.width, size.height / self.size.height);
        Size { width: width / width.max(height), height: height / width.max(height) }
    }

    /// The logarithm of the page's area over that of a drawing of this size, if it fills the page.
    #[inline]
    pub fn emptiness(&self, size: Size) -> f64 {
        let filled = self.filled(size);
        -(filled.width * filled.height).ln()
    }

    /// The side of a drawing that runs along a column, in points; 1 on a page that has an end.
    #[inline]
    pub fn length_to_scroll(&self, size: Size) -> f64 {
        match (self.size.width.is_finite(), self.size.height.is_finite()) {
            (true, true) => 1.0,
            (true, false) => size.height,
            (false, _) => size.width,
        }
    }

    /// The smallest box of the page's shape that holds `size`, in points. Along a column it is no longer than that.
    #[inline]
    pub fn around(&self, size: Size) -> Size {
        let filled = self.filled(size);
        let side = |length: f64, share: f64| if share > 0.0 { length / share } else { length };
        Size { width: side(size.width, filled.width), height: side(size.height, filled.height) }
    }

    /// The room that a drawing of this size may spread over at no loss: the page, at the scale that it reaches or needs.
    pub fn room(&self, size: Size) -> Size {
        let around = self.around(size);
        // A compressed drawing can come out a little wider than it is asked to be.
        let needed = 0.97 * self.size.width / self.enough - self.frame.added_width();
        if self.is_real && needed.is_finite() { Size { width: around.width.max(needed), ..around } } else { around }
    }

    /// The box to aim for with a drawing of this area: of the page's shape, or as wide as the column allows.
    pub fn shape_for(&self, area: f64) -> Size {
        let Size { width, height } = self.size;
        let width = match (width.is_finite(), height.is_finite()) {
            (true, true) => (area * width / height).sqrt(),
            (true, false) => width / self.enough,
            (false, _) => area * self.enough / height,
        };
        Size { width, height: area / width }
    }
}
