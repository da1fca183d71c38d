//! Puts the finished graph on its real page, and finds out how large its text is there.

use crate::dot::{self, Graph};
use crate::error::Result;
use crate::graphviz::{Drawing, Renderer, Size};
use crate::page_size::{PIXELS_PER_POINT, PageSize, SHEET_MARGIN};
use crate::report::{Outcome, Placed};
use crate::scaling::Scaling;
use crate::settings::Settings;
use crate::translate::{Frame, is_rotated};

pub struct Placer<'a> {
    /// The input.
    pub graph: &'a Graph<'a>,
    pub settings: &'a Settings,
    pub renderer: &'a Renderer<'a>,
    pub page: PageSize,
}

/// All that counts of a drawing here, in points.
#[derive(Clone, Copy)]
struct Measured {
    size: Size,
    /// `None` if nothing is written in it.
    font_size: Option<f64>,
}

impl Measured {
    fn of(drawing: &Drawing) -> Self {
        Self { size: drawing.size, font_size: (!drawing.texts.is_empty()).then_some(drawing.font_size) }
    }
}

impl Placer<'_> {
    pub fn place(&self, outcome: &mut Outcome) -> Result<()> {
        let text = outcome.text.clone().unwrap_or_else(|| self.graph.source[self.graph.range()].to_vec());
        let file = dot::parse(&text)?;
        let graphs = dot::resolve(&text, &file)?;
        let (layered, scaling) = (&graphs[0], Scaling::new(self.page, self.settings));
        let may_scale = !Frame::of(self.graph).is_window();
        let mut placed = Placed::unknown(self.page);
        if let Some(Measured { size, font_size }) = self.measure(layered, scaling, outcome) {
            let (own, wanted) = (self.shown(Frame::on(layered, self.page), size), self.wanted(size, font_size));
            let scaled = (may_scale && self.needs_scaling(layered, size, wanted > own * (1.0 + 1e-9)))
                .then(|| scaling.at_scale(layered, size, wanted));
            let scale = scaled.as_ref().map_or(own, |scaled| scaled.scale);
            let frame = Frame::on(self.graph, self.page);
            let text_at = |scale: f64| font_size.map(|font_size| font_size * scale);
            placed = Placed {
                is_measured: true,
                text: text_at(scale),
                if_enlarged: text_at(frame.scale(size, self.room())),
                without_own_size: text_at(frame.unbounded().scale(size, self.room())),
                is_scaled: scaled.is_some(),
                ..placed
            };
            outcome.text = scaled.map(|scaled| scaled.text).or(outcome.text.take());
            if let Some((drawn, plain)) = outcome.report.drawn.as_mut().zip(self.renderer.plain()) {
                drawn.text_before = Some(plain.font_size * self.shown(frame, plain.size));
                drawn.text_after = Some(font_size.unwrap_or(plain.font_size) * scale);
            }
        } else {
            placed.text = outcome.report.drawn.as_ref().and_then(|drawn| drawn.text_after);
            placed.is_scaled = may_scale && self.page.is_printed();
            outcome.text = placed.is_scaled.then(|| scaling.at_most(layered)).or(outcome.text.take());
        }
        outcome.report.placed = Some(placed);
        Ok(())
    }

    /// `None` without dot. Fitting has drawn its result already, but new line breaks may shift the median of the fonts.
    fn measure(&self, layered: &Graph, scaling: Scaling, outcome: &Outcome) -> Option<Measured> {
        let plain = Measured::of(self.renderer.plain()?);
        let fitted = outcome.report.drawn.as_ref().filter(|_| !self.settings.aim.is_limit);
        let draw = |text: &[u8]| self.renderer.draw(text).ok().as_ref().map(Measured::of);
        match (scaling.to_measure(layered), &outcome.text, fitted) {
            (Some(text), ..) => draw(&text),
            (None, None, _) => Some(plain),
            (None, Some(_), Some(drawn)) => Some(Measured { size: drawn.size_after, ..plain }),
            (None, Some(text), None) => draw(text),
        }
    }

    /// As the drawing lies on it, before `rotate` turns that.
    fn room(&self) -> Size {
        self.page.room().turned_if(is_rotated(self.graph))
    }

    fn shown(&self, frame: Frame, size: Size) -> f64 {
        frame.shown(size, self.room())
    }

    /// A drawing is enlarged only for `--min-text`, and to fill a screen.
    fn wanted(&self, size: Size, font_size: Option<f64>) -> f64 {
        let (frame, aim) = (Frame::on(self.graph, self.page), self.settings.aim);
        let for_limit = font_size.filter(|_| aim.is_limit).map_or(0.0, |font_size| aim.pixels / font_size);
        let for_screen =
            if self.page.is_screen() && !self.settings.stands_in { PIXELS_PER_POINT * aim.growth } else { 0.0 };
        self.shown(frame, size)
            .max(for_limit.min(frame.scale(size, self.room())))
            .max(for_screen.min(frame.unbounded().scale(size, self.room())))
    }

    /// A viewer shrinks what is too large for a page in pixels. A stand-in leaves alone what is small enough even as a
    /// PDF with dot's margins, since any change costs it another run of dot.
    fn needs_scaling(&self, layered: &Graph, size: Size, is_to_grow: bool) -> bool {
        let is_too_large = || {
            let ((width, height), margins) = (self.page.outside(), 2.0 * SHEET_MARGIN * PIXELS_PER_POINT);
            let room = Size { width: width - margins, height: height - margins }.turned_if(is_rotated(layered));
            let (frame, endless) = (Frame::of(layered), Size { width: f64::INFINITY, height: f64::INFINITY });
            frame.pixels_per_point != PIXELS_PER_POINT || frame.shown(size, room) < frame.shown(size, endless)
        };
        is_to_grow || self.page.is_printed() && (!self.settings.stands_in || is_too_large())
    }
}
