//! What only SVG tells: each item's links and tooltips with their escapes expanded, and the layers that show it.
//!
//! dot does not always write well-formed XML, but it starts a line for each element.

use super::readable;

/// One node, edge or cluster, or the graph, on one layer.
#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Item {
    layer: usize,
    pub is_edge: bool,
    /// An edge's has its bytes sorted, which makes it the same either way round.
    name: Vec<u8>,
    /// Each anchor's attributes, and the texts in it.
    anchors: Vec<String>,
}

/// Lower case. `_draw_` is there because what xdot left in the input makes hidden things look drawn in JSON.
const TRIGGERS: [&str; 6] = ["url", "href", "tooltip", "title", "layers", "_draw_"];

/// Whether the SVG of this text could say anything that its JSON does not.
pub fn is_worth_reading(source: &[u8]) -> bool {
    let text = String::from_utf8_lossy(source).to_ascii_lowercase();
    TRIGGERS.iter().any(|word| text.contains(word))
}

/// The items that are shown, sorted.
pub fn read(svg: &str) -> Vec<Item> {
    let (mut items, mut layer, mut in_anchor) = (Vec::<Item>::new(), 0, false);
    let mut is_graph = false;
    for line in svg.lines() {
        let class = line.strip_prefix("<g id=").and_then(|rest| between(rest, "\" class=\"", "\""));
        match (class.and_then(|class| class.split(' ').next()), items.last_mut()) {
            (Some("layer"), _) => layer += 1,
            (Some(kind), _) => {
                is_graph = kind == "graph";
                items.push(Item { layer, is_edge: kind == "edge", ..Item::default() });
            }
            (None, Some(item)) => {
                // An anonymous graph or cluster has a number that differs from run to run.
                if let Some(title) = between(line, "<title>", "</title>").filter(|t| !is_graph && !t.starts_with('%')) {
                    item.name = title.into();
                } else if let Some((_, attributes)) = line.split_once("><a ") {
                    item.anchors.push(attributes.into());
                    in_anchor = true;
                } else if line.starts_with("</a>") {
                    in_anchor = false;
                } else if let Some(anchor) = item.anchors.last_mut().filter(|_| in_anchor && line.starts_with("<text"))
                {
                    // Where its lines break is no part of it.
                    anchor.extend(between(line, ">", "</text>").unwrap_or_default().split_whitespace());
                }
            }
            (None, None) => {}
        }
    }
    let is_enclosure = |item: &Item| !item.is_edge && item.name.starts_with(b"cluster_qlayer");
    items.retain(|item| !is_enclosure(item) || !item.anchors.is_empty());
    for item in &mut items {
        if item.is_edge {
            let name = String::from_utf8_lossy(&item.name);
            item.anchors = item.anchors.iter().filter_map(|anchor| without_name(anchor, &name)).collect();
            item.name.sort_unstable();
        }
        item.anchors.sort();
    }
    items.sort();
    items
}

/// An edge's anchor without a tooltip that only repeats the edge's `name`, as that of a turned edge does.
/// `None` if it then says nothing.
fn without_name(anchor: &str, name: &str) -> Option<String> {
    const TOOLTIP: &str = "xlink:title=\"";
    let repeats = |tooltip: &&str| {
        // The name has its ends the other way round, and ports. Its entities and line breaks are spelled otherwise.
        let (text, name) = (readable(tooltip), readable(name));
        (text.contains("->") || text.contains("--"))
            && text.split(|c: char| !c.is_ascii_alphanumeric()).all(|word| name.contains(word))
    };
    let Some(tooltip) = between(anchor, TOOLTIP, "\"").filter(repeats) else { return Some(anchor.into()) };
    anchor.contains("xlink:href=").then(|| anchor.replacen(&format!(" {TOOLTIP}{tooltip}\""), "", 1))
}

fn between<'a>(line: &'a str, before: &str, after: &str) -> Option<&'a str> {
    Some(line.split_once(before)?.1.split_once(after)?.0)
}
