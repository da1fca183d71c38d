//! Some of dot's SVGs in equal frames, as one picture.

use crate::common::Result;

#[derive(Clone, Copy)]
pub enum Frames {
    /// Side by side, each 600 px wide and so high. A drawing fills its frame.
    Shape(f64),
    /// One above the other in a column of 800 px, which enlarges nothing.
    Column,
}

impl Frames {
    /// Each drawing comes with its caption.
    pub fn show(self, drawings: [(&str, &str); 2]) -> Result<String> {
        let (mut left, mut top, mut whole, mut body) = (10.0, 32.0, (0.0, 0.0), String::new());
        for (caption, svg) in drawings {
            let inner = from_view_box(svg)?;
            let view: Vec<f64> =
                inner.split(['"', ' ']).skip(1).take(4).map(str::parse).collect::<std::result::Result<_, _>>()?;
            let (width, height) = match self {
                Self::Shape(height) => (600.0, height),
                Self::Column => (800.0, (view[3] * f64::min(96.0 / 72.0, 800.0 / view[2])).ceil()),
            };
            let frame = format!("x='{left}' y='{top}' width='{width}' height='{height}'");
            body += &format!(
                "<text x='{left}' y='{}' font-family='monospace' font-size='17'>{caption}</text>\n",
                top - 10.0
            );
            body += &format!("<svg {frame} viewBox={inner}</svg>\n<rect {frame} fill='none' stroke='#999'/>\n");
            whole = (left + width + 10.0, top + height + 8.0);
            match self {
                Self::Shape(_) => left += width + 10.0,
                Self::Column => top += height + 40.0,
            }
        }
        Ok(on_white(whole, &body))
    }
}

/// One drawing on a sheet of A5, and beside it the sheets of a split, in rows of three.
pub fn sheets((caption, single): (&str, &str), (split_caption, pages): (&str, &[String])) -> Result<String> {
    let (width, height, gap, top) = (296.0, 420.0, 10.0, 32.0);
    let mut body = String::new();
    let mut sheet = |svg: &str, (left, top): (f64, f64), margin: f64| {
        let frame = |margin: f64| {
            let (width, height) = (width - 2.0 * margin, height - 2.0 * margin);
            format!("x='{}' y='{}' width='{width}' height='{height}'", left + margin, top + margin)
        };
        let (inner, outer) = (frame(margin), frame(0.0));
        from_view_box(svg).map(|rest| {
            body += &format!("<svg {inner} viewBox={rest}</svg>\n<rect {outer} fill='none' stroke='#999'/>\n")
        })
    };
    sheet(single, (gap, top), 25.0)?;
    let left = width + 5.0 * gap;
    for (index, page) in pages.iter().enumerate() {
        sheet(page, (left + (index % 3) as f64 * (width + gap), top + (index / 3) as f64 * (height + gap)), 0.0)?;
    }
    for (left, caption) in [(gap, caption), (left, split_caption)] {
        body +=
            &format!("<text x='{left}' y='{}' font-family='monospace' font-size='17'>{caption}</text>\n", top - gap);
    }
    Ok(on_white((left + 3.0 * (width + gap), top + pages.len().div_ceil(3) as f64 * (height + gap)), &body))
}

/// All that follows `viewBox=`, up to the closing tag.
fn from_view_box(svg: &str) -> Result<&str> {
    Ok(svg.split_once("viewBox=").and_then(|(_, rest)| rest.split_once("</svg>")).ok_or("dot wrote no SVG")?.0)
}

fn on_white((width, height): (f64, f64), body: &str) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink='http://www.w3.org/1999/xlink' viewBox='0 0 {width} {height}'>\n\
         <rect width='{width}' height='{height}' fill='white'/>\n{body}</svg>\n"
    )
}
