//! Puts dot's SVG into a page so that nothing from the graph can run, load or link.
//!
//! The picture is written anew from lists of what is allowed, so its labels stay selectable text.

use base64::Engine;
use roxmltree::{Document, Node, ParsingOptions};

const ELEMENTS: [&str; 14] = [
    "svg",
    "g",
    "defs",
    "path",
    "polygon",
    "polyline",
    "ellipse",
    "rect",
    "text",
    "tspan",
    "title",
    "linearGradient",
    "radialGradient",
    "stop",
];

const ATTRIBUTES: [&str; 39] = [
    "viewBox",
    "transform",
    "d",
    "points",
    "x",
    "y",
    "x1",
    "y1",
    "x2",
    "y2",
    "cx",
    "cy",
    "rx",
    "ry",
    "r",
    "fx",
    "fy",
    "offset",
    "fill",
    "fill-opacity",
    "stroke",
    "stroke-width",
    "stroke-opacity",
    "stroke-dasharray",
    "stop-color",
    "stop-opacity",
    "gradientUnits",
    "text-anchor",
    "text-decoration",
    "baseline-shift",
    "font-family",
    "font-size",
    "font-weight",
    "font-style",
    "font-stretch",
    "dx",
    "dy",
    "id",
    "style",
];

pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}

/// `number` keeps the picture's ids apart from those of the others on the page.
pub fn embed(svg: &[u8], number: usize) -> String {
    let text = String::from_utf8_lossy(svg);
    match Document::parse_with_options(&text, ParsingOptions { allow_dtd: true, ..ParsingOptions::default() }) {
        Ok(document) => {
            let mut html = String::new();
            write(document.root_element(), &format!("p{number}-"), &mut html);
            html
        }
        // dot does not escape every attribute. A browser runs nothing in an image.
        Err(_) => format!(
            "<img alt=\"dot wrote broken SVG\" src=\"data:image/svg+xml;base64,{}\">",
            base64::engine::general_purpose::STANDARD.encode(svg)
        ),
    }
}

fn write(node: Node, prefix: &str, html: &mut String) {
    if node.is_text() {
        *html += &escape(node.text().unwrap_or_default());
    }
    // A link keeps its contents.
    let name = Some(node.tag_name().name()).map(|name| if name == "a" { "g" } else { name });
    let Some(name) = name.filter(|name| ELEMENTS.contains(name) && node.ancestors().nth(64).is_none()) else { return };
    *html += &format!("<{name}");
    for attribute in node.attributes().filter(|attribute| ATTRIBUTES.contains(&attribute.name())) {
        if let Some(value) = safe_value(name, attribute.name(), attribute.value(), prefix) {
            *html += &format!(" {}=\"{}\"", attribute.name(), escape(&value));
        }
    }
    html.push('>');
    node.children().for_each(|child| write(child, prefix, html));
    *html += &format!("</{name}>");
}

/// Only gradients have ids, only their stops have styles, and only they can be referred to.
fn safe_value(element: &str, attribute: &str, value: &str, prefix: &str) -> Option<String> {
    let refers = |value: &str| value.contains(['(', '\\']);
    match attribute {
        "id" => element.ends_with("Gradient").then(|| format!("{prefix}{value}")),
        "style" => (element == "stop" && !refers(value)).then(|| value.into()),
        "fill" | "stroke" if refers(value) => {
            value.strip_prefix("url(#").filter(|id| !refers(id)).map(|id| format!("url(#{prefix}{id}"))
        }
        _ => Some(value.into()),
    }
}
