//! Has dot scale a finished drawing for its page, and pad it to a sheet. No node moves.

use crate::dot::{self, Graph};
use crate::graphviz::Size;
use crate::page_size::{Medium, PageSize};
use crate::settings::Settings;
use crate::translate::{Frame, is_rotated, padding};

#[derive(Clone, Copy)]
pub struct Scaling {
    page: PageSize,
    pads: bool,
    is_at_top: bool,
    keeps_dpi: bool,
}

pub struct Scaled {
    /// Of the one graph.
    pub text: Vec<u8>,
    /// Pixels for each point of the drawing. dot takes sizes in whole points, so it is not quite the one asked for.
    pub scale: f64,
}

type Attributes = Vec<(&'static str, String)>;

impl Scaling {
    pub fn new(page: PageSize, settings: &Settings) -> Self {
        let pads = matches!(page.medium, Medium::Sheet(_)) && !settings.stands_in;
        Self { page, pads, is_at_top: false, keeps_dpi: settings.is_for_bitmaps }
    }

    /// For a page of a document: it is filled up even if it is no sheet, and the drawing begins at its top.
    pub fn as_in_a_document(self) -> Self {
        Self { pads: true, is_at_top: true, ..self }
    }

    /// Shows the graph's `drawing`, which is in points, at `scale` pixels for each point, or as large as fits.
    pub fn at_scale(&self, graph: &Graph, drawing: Size, scale: f64) -> Scaled {
        let (frame, padding) = (Frame::on(graph, self.page), padding(graph));
        let room = frame.inside(self.page.room().turned_if(is_rotated(graph)));
        let padded = Size { width: drawing.width + padding.width, height: drawing.height + padding.height };
        let side = |length: f64, room: f64| (length * scale / frame.pixels_per_point - 1e-6).ceil().min(whole(room));
        let size = Size { width: side(padded.width, room.width), height: side(padded.height, room.height) };
        let zoom = (size.width / padded.width).min(size.height / padded.height);
        let sheet = self.sheet(graph);
        // A `size` holds whatever another dot or font makes of the graph. But with a `ratio`, it moves nodes.
        let mut attributes = if let Some(sheet) = sheet.filter(|_| self.is_at_top) {
            let middle = (drawing.width / 2.0, drawing.height + padding.height / 2.0 - room.height / 2.0 / zoom);
            vec![("viewport", format!("{},{zoom:.6},{:.2},{:.2}", in_points(sheet), middle.0, middle.1))]
        } else if graph.attribute("ratio").is_empty() {
            by_size(size, zoom > 1.0, sheet)
        } else {
            vec![("viewport", format!("{},{zoom:.6}", in_points(sheet.unwrap_or(size))))]
        };
        attributes.extend(self.overrides(graph));
        Scaled { text: dot::framed(graph, &attributes), scale: zoom * frame.pixels_per_point }
    }

    /// For a printed page and a drawing of unknown size, which dot is to shrink as far as it has to.
    pub fn at_most(&self, graph: &Graph) -> Vec<u8> {
        let frame = Frame::on(graph, self.page);
        let room = frame.inside(frame.room_on(self.page.room().turned_if(is_rotated(graph))));
        let size = Size { width: whole(room.width), height: whole(room.height) };
        dot::framed(graph, &[by_size(size, false, self.sheet(graph)), self.overrides(graph)].concat())
    }

    /// The graph as it has to be measured, if that is another drawing: `dpi` sizes images, and `page` may stretch.
    pub fn to_measure(self, graph: &Graph) -> Option<Vec<u8>> {
        let overrides = self.overrides(graph);
        overrides.iter().any(|(key, _)| ["dpi", "page"].contains(key)).then(|| dot::framed(graph, &overrides))
    }

    /// In points, before the picture is turned.
    fn sheet(&self, graph: &Graph) -> Option<Size> {
        let (width, height) = self.page.outside();
        self.pads.then(|| Frame::BARE.inside(Size { width, height }).turned_if(is_rotated(graph)))
    }

    /// Switches off what would give a printed page another size.
    fn overrides(&self, graph: &Graph) -> Attributes {
        if !self.page.is_printed() {
            return Vec::new();
        }
        // dot reads `margin` twice: its leading integer is the room between clusters, and the whole number goes around
        // the picture. So this is nothing around the picture, and the same room as before.
        let margin = graph.attribute("margin").integer().map_or(".0".into(), |room| format!("{}e-9", room.max(0)));
        let is_set = |key: &str| !graph.attribute(key).is_empty();
        let mut attributes = vec![("margin", margin)];
        // A `dpi` also multiplies the lengths of a PDF. In PostScript, `page` cuts tiles and `center` shifts the picture.
        attributes.extend((!self.keeps_dpi && (is_set("dpi") || is_set("resolution"))).then(|| ("dpi", "0".into())));
        attributes.extend(is_set("page").then(|| ("page", "0".into())));
        attributes.extend((graph.attribute("center").boolean() == Some(true)).then(|| ("center", "false".into())));
        attributes
    }
}

/// A `viewport` without a zoom takes that of the `size`, and centres the drawing.
fn by_size(size: Size, enlarges: bool, sheet: Option<Size>) -> Attributes {
    let inches = format!("{:.4},{:.4}{}", size.width / 72.0, size.height / 72.0, if enlarges { "!" } else { "" });
    [("size", inches)].into_iter().chain(sheet.map(|sheet| ("viewport", in_points(sheet)))).collect()
}

fn in_points(size: Size) -> String {
    format!("{:.0},{:.0}", size.width, size.height)
}

/// The whole points within a length. dot needs a number even along a column.
fn whole(length: f64) -> f64 {
    (length + 1e-6).floor().clamp(1.0, 1e7)
}
