//! What an SVG of dot's shows: where each node is, and how its label is broken.
//!
//! The SVG may be a user's. It is only scanned: no entity is expanded, and nothing that it names is opened.

use super::plane::{Point, Rectangle, around};
use indexmap::IndexMap;
use quick_xml::Reader;
use quick_xml::escape::unescape_with;
use quick_xml::events::{BytesStart, Event};
use svgtypes::{NumberListParser, SimplePathSegment, SimplifyingPathParser};

/// Places are as in dot's other formats. Names and lines are as `readable` gives them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Picture {
    pub nodes: IndexMap<String, Figure>,
    /// By their titles, such as `a:port->b`.
    pub edges: Vec<(String, Figure)>,
    pub clusters: Vec<(String, Figure)>,
    /// dot names every node and edge in a comment, even an invisible one.
    pub comments: Vec<String>,
    /// The graph's background and its own label.
    pub ground: Figure,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Figure {
    /// Of its shapes and curves.
    pub points: Vec<Point>,
    /// The ends of its lines of text, roughly.
    text: Vec<Point>,
    pub lines: Vec<String>,
}

/// Why an SVG cannot be read, and at which byte.
pub type Unreadable = (usize, String);

/// The width of a letter, and the height of its middle over the baseline, in ems.
const LETTER: Point = (0.5, 0.27);
/// No drawing is larger, in points.
const FARTHEST: f64 = 1e9;

/// A node, an edge or a cluster whose group is open.
struct Open {
    kind: String,
    depth: usize,
    title: String,
    figure: Figure,
}

impl Picture {
    /// dot writes one after the other if it gets several graphs.
    pub fn read_all(svg: &str) -> Result<Vec<Self>, Unreadable> {
        let svg = &without_links(svg);
        let mut reader = Reader::from_str(svg);
        // dot passes on what its input says, well-formed or not.
        reader.config_mut().allow_dangling_amp = true;
        let (mut pictures, mut picture, mut open) = (Vec::new(), Self::default(), None::<Open>);
        let (mut depth, mut text_start, mut is_dots) = (0, 0, false);
        let mut line = BytesStart::new("text");
        loop {
            let at = reader.buffer_position() as usize;
            let event = reader.read_event().map_err(|cause| (reader.error_position() as usize, cause.to_string()))?;
            let is_outside = open.is_none();
            let figure = open.as_mut().map_or(&mut picture.ground, |open| &mut open.figure);
            match event {
                Event::Start(tag) => {
                    (depth, text_start) = (depth + 1, reader.buffer_position() as usize);
                    match (tag.name().into_inner(), attribute(&tag, "class").split(' ').next()) {
                        ("g", Some("graph")) => is_dots = true,
                        ("g", Some(kind @ ("node" | "edge" | "cluster"))) if is_outside => {
                            open = Some(Open { kind: kind.into(), depth, title: "".into(), figure: Figure::default() });
                        }
                        ("text", _) => line = tag,
                        _ => figure.add_shape(&tag),
                    }
                }
                Event::Empty(tag) => figure.add_shape(&tag),
                Event::End(tag) => {
                    let content = || readable(svg.get(text_start..at).unwrap_or_default());
                    match tag.name().into_inner() {
                        "text" => figure.add_line(&line, content()),
                        "title" => open.iter_mut().for_each(|open| open.title = content()),
                        _ => open.take_if(|open| open.depth == depth).into_iter().for_each(|open| picture.add(open)),
                    }
                    depth -= 1;
                    if depth == 0 && std::mem::take(&mut is_dots) {
                        pictures.push(std::mem::take(&mut picture));
                    }
                }
                // The graph's own comment stands before the picture.
                Event::Comment(text) => picture.comments.push(readable(&text)),
                Event::Eof if depth > 0 => return Err((at, "it ends too early".into())),
                Event::Eof if pictures.is_empty() => return Err((0, "Graphviz did not draw it".into())),
                Event::Eof => return Ok(pictures),
                _ => {}
            }
        }
    }

    /// With `layers`, an item comes once for each.
    fn add(&mut self, Open { kind, title, figure, .. }: Open) {
        match &*kind {
            "node" => _ = self.nodes.entry(title).or_insert(figure),
            "edge" => self.edges.push((title, figure)),
            // An anonymous cluster has a number that differs from run to run.
            _ => self.clusters.push((if title.starts_with('%') { String::new() } else { title }, figure)),
        }
    }

    pub fn bounds(&self) -> Rectangle {
        let others = self.edges.iter().chain(&self.clusters).map(|(_, figure)| figure);
        let figures = self.nodes.values().chain(others);
        // Not the background, which may be a whole sheet.
        let points = figures.flat_map(|figure| figure.points.iter().chain(&figure.text)).chain(&self.ground.text);
        around(points.copied()).unwrap_or_default()
    }

    /// Whether every shape and every text is the same. The names of edges may differ, since turned ones get theirs back.
    pub fn looks_like(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|one| one.edges.iter().chain(&one.clusters).map(|(_, figure)| figure));
        self.nodes == other.nodes && own.eq(others)
    }
}

impl Figure {
    /// Around its shapes, if it has any.
    pub fn shape(&self) -> Option<Rectangle> {
        around(self.points.iter().copied())
    }

    /// Around its shapes, or else around its text.
    pub fn bounds(&self) -> Option<Rectangle> {
        self.shape().or_else(|| around(self.text.iter().copied()))
    }

    fn add_shape(&mut self, tag: &BytesStart) {
        let number = |key| number(tag, key);
        let (x, y) = (number("x"), number("y"));
        let points = match tag.name().into_inner() {
            "polygon" | "polyline" => {
                numbers(&attribute(tag, "points")).as_chunks().0.iter().map(|&[x, y]| (x, y)).collect()
            }
            "path" => path_points(&attribute(tag, "d")),
            "ellipse" | "circle" => {
                let (across, down) = (number("rx") + number("r"), number("ry") + number("r"));
                [-1.0, 1.0].map(|side| (number("cx") + side * across, number("cy") + side * down)).into()
            }
            "image" | "rect" => vec![(x, y), (x + number("width"), y + number("height"))],
            _ => Vec::new(),
        };
        self.points.extend(points.into_iter().map(|(x, y): Point| (bounded(x), bounded(-y))));
    }

    fn add_line(&mut self, tag: &BytesStart, line: String) {
        let em = number(tag, "font-size");
        let width = LETTER.0 * em * line.chars().count() as f64;
        let before = match &*attribute(tag, "text-anchor") {
            "middle" => width / 2.0,
            "end" => width,
            _ => 0.0,
        };
        let (left, middle) = (number(tag, "x") - before, LETTER.1 * em - number(tag, "y"));
        self.text.extend([(left, middle - em / 2.0), (left + width, middle + em / 2.0)]);
        self.lines.push(line);
    }
}

/// A name or a line, the same whether it comes from DOT or from SVG: dot escapes it only in part, and hardens spaces.
pub fn readable(text: &str) -> String {
    let known = |entity: &str| quick_xml::escape::resolve_xml_entity(entity).or(Some("\u{fffd}"));
    let once = |text: &str| unescape_with(text, known).map_or_else(|_| text.to_owned(), Into::into);
    // The first pass undoes dot's escapes, and the second the author's.
    once(&once(text)).replace(char::is_whitespace, " ").trim().to_owned()
}

fn attribute(tag: &BytesStart, key: &str) -> String {
    let mut attributes = tag.attributes();
    let found = attributes.with_checks(false).map_while(Result::ok).find(|one| one.key.into_inner() == key);
    found.map(|found| found.value.into()).unwrap_or_default()
}

/// The same text with every link blanked. Older versions of dot write an address as it is, quotes and all, and end
/// the line after its tag.
fn without_links(svg: &str) -> String {
    let blanked = |line: &str| match line.find("<a xlink:href=").zip(line.rfind('>')) {
        Some((start, end)) if line[..end].ends_with('"') && start < end => {
            [&line[..start + 2], &" ".repeat(end - start - 2), &line[end..]].concat()
        }
        _ => line.to_owned(),
    };
    svg.split_inclusive('\n').map(blanked).collect()
}

/// With the control points of its curves.
fn path_points(path: &str) -> Vec<Point> {
    let points = |segment| match segment {
        SimplePathSegment::MoveTo { x, y } | SimplePathSegment::LineTo { x, y } => vec![(x, y)],
        SimplePathSegment::Quadratic { x1, y1, x, y } => vec![(x1, y1), (x, y)],
        SimplePathSegment::CurveTo { x1, y1, x2, y2, x, y } => vec![(x1, y1), (x2, y2), (x, y)],
        SimplePathSegment::ClosePath => Vec::new(),
    };
    SimplifyingPathParser::from(path).map_while(Result::ok).flat_map(points).collect()
}

fn numbers(text: &str) -> Vec<f64> {
    NumberListParser::from(text).map_while(Result::ok).collect()
}

fn number(tag: &BytesStart, key: &str) -> f64 {
    attribute(tag, key).parse().map_or(0.0, |length: svgtypes::Length| bounded(length.number))
}

fn bounded(number: f64) -> f64 {
    number.clamp(-FARTHEST, FARTHEST)
}
