//! What dot does to a finished drawing on the way to a picture: it pads it, scales it, turns it and adds a margin.

use crate::dot::Graph;
use crate::graphviz::Size;
use crate::page_size::{PIXELS_PER_POINT, PageSize};

/// dot's `pad` unless the graph sets one.
const PAD: f64 = 4.0;
/// No side of a picture is taken to be longer, in points.
const LONGEST: f64 = 1e5;

/// All sizes are in points, and as they lie before the picture is turned.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// On both sides together, as is the margin.
    padding: Size,
    margin: Size,
    zoom: Zoom,
    /// As in a bitmap.
    pub pixels_per_point: f64,
}

#[derive(Clone, Copy, Debug)]
enum Zoom {
    None,
    /// By `size`.
    AtMost(Size),
    /// By `size` with a `!`.
    Exactly(Size),
    /// By `ratio=auto`, onto a whole number of sheets of the size `page`.
    Sheets(Size),
    /// By `viewport`, which shows a part of this size at a fixed zoom.
    Window(Size, f64),
}

impl Frame {
    /// The drawing by itself, at 96 pixels to the inch.
    pub const BARE: Self = {
        let nothing = Size { width: 0.0, height: 0.0 };
        Self { padding: nothing, margin: nothing, zoom: Zoom::None, pixels_per_point: PIXELS_PER_POINT }
    };

    pub fn of(graph: &Graph) -> Self {
        Self::read(graph, graph.attribute("ratio").is("auto"))
    }

    /// A printed page overrules the graph's own `margin`, `dpi` and `page`, unless a `viewport` keeps it off that.
    pub fn on(graph: &Graph, page: PageSize) -> Self {
        if !page.is_printed() || window(graph).is_some() {
            return Self::of(graph);
        }
        let Self { padding, zoom, .. } = Self::read(graph, false);
        Self { padding, zoom, ..Self::BARE }
    }

    fn read(graph: &Graph, fills_sheets: bool) -> Self {
        let inches = |key: &str| {
            let (x, y) = graph.attribute(key).pair().filter(|&(x, y)| x > 0.0 && y > 0.0)?;
            Some(Size { width: (72.0 * x).min(LONGEST), height: (72.0 * y).min(LONGEST) })
        };
        let margin = both_sides(graph, "margin", 0.0);
        let sheet = inches("page").filter(|_| fills_sheets);
        let sheet = sheet.map(|page| Size { width: page.width - margin.width, height: page.height - margin.height });
        let zoom = match (window(graph), sheet.filter(|sheet| sheet.width > 0.0 && sheet.height > 0.0), inches("size"))
        {
            (Some(window), ..) => window,
            (_, Some(sheet), _) => Zoom::Sheets(sheet),
            (.., Some(size)) if graph.attribute("size").text().contains('!') => Zoom::Exactly(size),
            (.., size) => size.map_or(Zoom::None, Zoom::AtMost),
        };
        let dpi = ["dpi", "resolution"].into_iter().find(|key| !graph.attribute(key).is_empty());
        let dpi = dpi.and_then(|key| graph.attribute(key).number()).filter(|&dpi| dpi > 0.0);
        let pixels_per_point = dpi.map_or(Self::BARE.pixels_per_point, |dpi| dpi.clamp(1.0, LONGEST) / 72.0);
        Self { padding: padding(graph), margin: margin.turned_if(is_rotated(graph)), zoom, pixels_per_point }
    }

    /// Without the graph's own `size`.
    pub fn unbounded(self) -> Self {
        if self.is_window() { self } else { Self { zoom: Zoom::None, ..self } }
    }

    /// What the margin leaves of a page in pixels, in the points of a `size`.
    pub fn inside(&self, page: Size) -> Size {
        let side = |page: f64, margin: f64| page / self.pixels_per_point - margin;
        Size { width: side(page.width, self.margin.width), height: side(page.height, self.margin.height) }
    }

    /// Pixels for each point of a drawing whose picture is shrunk to a page if need be.
    pub fn shown(&self, drawing: Size, page: Size) -> f64 {
        self.scale(drawing, page).min(self.most_scale())
    }

    /// Whether the picture shows only a part of the drawing.
    pub fn is_window(&self) -> bool {
        matches!(self.zoom, Zoom::Window(..))
    }

    pub fn turned_if(self, is_turned: bool) -> Self {
        let turn = |size: Size| size.turned_if(is_turned);
        let zoom = match self.zoom {
            Zoom::None => Zoom::None,
            Zoom::AtMost(size) => Zoom::AtMost(turn(size)),
            Zoom::Exactly(size) => Zoom::Exactly(turn(size)),
            Zoom::Sheets(size) => Zoom::Sheets(turn(size)),
            Zoom::Window(size, zoom) => Zoom::Window(turn(size), zoom),
        };
        Self { padding: turn(self.padding), margin: turn(self.margin), zoom, ..self }
    }

    /// What the padding and the margin add to the width.
    pub fn added_width(&self) -> f64 {
        self.padding.width + self.margin.width
    }

    /// The part of a page, in pixels, that a drawing can cover at most.
    pub fn room_on(&self, page: Size) -> Size {
        let (Zoom::AtMost(size) | Zoom::Exactly(size)) = self.zoom else { return page };
        let side = |page: f64, size: f64, margin: f64| size * self.pixels_per_point.min(page / (size + margin));
        Size {
            width: side(page.width, size.width, self.margin.width),
            height: side(page.height, size.height, self.margin.height),
        }
    }

    /// The most pixels for each point that dot gives any drawing.
    pub fn most_scale(&self) -> f64 {
        match self.zoom {
            Zoom::Exactly(_) => f64::INFINITY,
            Zoom::Window(_, zoom) => zoom * self.pixels_per_point,
            _ => self.pixels_per_point,
        }
    }

    /// Pixels for each point of a drawing whose picture fills a page. This goes beyond `most_scale` if there is room to spare.
    #[inline]
    pub fn scale(&self, drawing: Size, page: Size) -> f64 {
        let within = |room: Size, size: Size| (room.width / size.width).min(room.height / size.height);
        let padded = Size { width: drawing.width + self.padding.width, height: drawing.height + self.padding.height };
        let with_margin = |size: Size, zoom: f64| Size {
            width: size.width * zoom + self.margin.width,
            height: size.height * zoom + self.margin.height,
        };
        let (asked, may_enlarge) = match self.zoom {
            Zoom::None => return within(page, with_margin(padded, 1.0)),
            Zoom::Window(size, zoom) => return zoom * within(page, with_margin(size, 1.0)),
            Zoom::AtMost(size) => (within(size, padded), false),
            Zoom::Exactly(size) => (within(size, padded), true),
            Zoom::Sheets(sheet) => {
                // dot takes more sheets before it shrinks a drawing to less than a quarter.
                let least = within(sheet, drawing).max(0.25);
                let side = |sheet: f64, drawing: f64| sheet * (least * drawing / sheet - 1e-9).ceil().max(1.0);
                let sheets =
                    Size { width: side(sheet.width, drawing.width), height: side(sheet.height, drawing.height) };
                (within(sheets, padded), false)
            }
        };
        let zoom = if may_enlarge { asked } else { asked.min(1.0) };
        (asked * self.pixels_per_point).min(zoom * within(page, with_margin(padded, zoom)))
    }
}

fn window(graph: &Graph) -> Option<Zoom> {
    let text = graph.attribute("viewport").text().into_owned();
    let mut numbers =
        text.split(',').map(|part| part.trim().parse().ok().filter(|number| (1e-5..LONGEST).contains(number)));
    let size = Size { width: numbers.next()??, height: numbers.next()?? };
    Some(Zoom::Window(size, numbers.next().flatten().unwrap_or(1.0)))
}

fn both_sides(graph: &Graph, key: &str, default: f64) -> Size {
    let (x, y) = graph.attribute(key).pair().map_or((default, default), |(x, y)| (72.0 * x, 72.0 * y));
    Size { width: 2.0 * x.clamp(0.0, LONGEST), height: 2.0 * y.clamp(0.0, LONGEST) }
}

/// What `pad` adds to the width and the height of the drawing, as it lies in dot's output.
pub fn padding(graph: &Graph) -> Size {
    both_sides(graph, "pad", PAD)
}

/// Whether dot turns the finished drawing on its side. It obeys only the first of the attributes that is declared.
pub fn is_rotated(graph: &Graph) -> bool {
    match ["rotate", "orientation"].into_iter().find(|key| graph.declares(key)) {
        Some("rotate") => graph.attribute("rotate").integer() == Some(90),
        Some(key) => graph.attribute(key).text().starts_with(['l', 'L']),
        None => graph.attribute("landscape").boolean() == Some(true),
    }
}
