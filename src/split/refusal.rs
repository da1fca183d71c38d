//! When pages would be no help, and what would be.

use super::cut::Part;
use super::references::References;
use super::room::Room;
use super::survey::{Link, Survey};
use crate::dot::NodeId;
use crate::error::{Error, ErrorKind, Result};
use crate::page_size::PageSize;
use crate::settings::Settings;

/// With more references than this for each node, a reader does little but leaf.
const MOST_REFERENCES: f64 = 0.8;
/// So few are always easy to follow.
const FEW_REFERENCES: usize = 8;

/// Fails if a node that fitting cannot make smaller is larger than the page.
pub fn check_nodes(survey: &Survey, room: &Room, settings: &Settings) -> Result<()> {
    /// What fitting can take off even such a node, in points.
    const MARGINS: f64 = 12.0;
    let most_text = |node: NodeId| {
        let size = survey.sizes[node];
        let scale = |page: f64, node: f64| page / (node - MARGINS).max(1.0);
        (node, survey.font_size * scale(room.page.width, size.width).min(scale(room.page.height, size.height)))
    };
    let rigid = survey.graph.nodes().filter(|&node| survey.is_rigid(node));
    match rigid.map(most_text).min_by(|a, b| a.1.total_cmp(&b.1)) {
        Some((node, text_size)) if text_size < settings.aim.pixels => {
            Err(too_large(survey, node, text_size, settings, room.page))
        }
        _ => Ok(()),
    }
}

/// The author's own breaks are taken as they come.
pub fn check_references(
    survey: &Survey,
    parts: &[Part],
    references: &References,
    settings: &Settings,
    page: PageSize,
) -> Result<()> {
    let break_around = |node| survey.clusters.around(node).find(|&cluster| survey.is_break(cluster));
    let is_asked = |node, link: &Link| link.is_break || break_around(node) != break_around(link.other);
    let asked_at = |(node, links): (NodeId, &Vec<Link>)| links.iter().filter(|link| is_asked(node, link)).count();
    let asked: usize = survey.links.iter_enumerated().map(asked_at).sum();
    let (count, nodes) = (references.count(), survey.nodes().len());
    if count <= asked + FEW_REFERENCES.max((MOST_REFERENCES * nodes as f64) as usize) {
        return Ok(());
    }
    Err(refused(format!(
        "the pages would be mostly references: {} pages with text of {} need {count} of them for {nodes} nodes; {}",
        parts.len(),
        page.spell_text(settings.aim.pixels),
        more_room(settings),
    )))
}

pub fn too_large(survey: &Survey, node: NodeId, text_size: f64, settings: &Settings, page: PageSize) -> Error {
    refused(format!(
        "node {} is too large for a page: even with it alone there, the text has at most {}, not {}; {}",
        survey.graph.node_name(node),
        page.spell_text_at_least(text_size),
        page.spell_text(settings.aim.pixels),
        more_room(settings),
    ))
}

pub fn no_cut(settings: &Settings, page: PageSize) -> Error {
    let size = page.spell_text(settings.aim.pixels);
    refused(format!("no pages were found that all have text of {size}; {}", more_room(settings)))
}

fn more_room(settings: &Settings) -> &'static str {
    match settings.restyle {
        true => "a page holds more with a larger --page or a smaller --min-text",
        false => "a page holds more with a larger --page, a smaller --min-text, or --restyle",
    }
}

fn refused(message: String) -> Error {
    Error::new(ErrorKind::NoLayering, message)
}
