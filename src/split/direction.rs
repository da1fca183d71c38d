//! The one direction that all pages share, and the way that their sheets lie.

use super::cost::Prices;
use super::cut::{Cutter, Part};
use super::refusal;
use super::room::Room;
use super::survey::Survey;
use crate::dot::Graph;
use crate::error::Result;
use crate::graphviz::Axis;
use crate::options::Rankdir;
use crate::page_size::{Medium, PageSize};
use crate::settings::Settings;

/// The other direction has to be this much cheaper than the author's.
const TURNING: f64 = 1.15;

/// For the author's direction, and then for the other if the options allow it.
pub fn rooms<'a>(survey: &'a Survey<'a>, settings: &Settings, page: PageSize) -> Vec<Room<'a>> {
    let graph = survey.graph;
    let own = Axis::from_rankdir(&graph.attribute("rankdir").text());
    let may_turn = settings.rankdir == Rankdir::Auto && !is_made_for_its_direction(graph);
    let room = |axis: Axis| {
        let lies = axis.is_horizontal() && matches!(page.medium, Medium::Sheet(_)) && page.width < page.height;
        let page = if lies { PageSize { width: page.height, height: page.width, ..page } } else { page };
        Room::new(survey, settings, page, axis)
    };
    if may_turn { vec![room(own), room(own.turned())] } else { vec![room(own)] }
}

/// The fields of a record follow the direction, and compass points and the labels at an edge's ends are placed for it.
fn is_made_for_its_direction(graph: &Graph) -> bool {
    const COMPASS: [&str; 8] = ["n", "ne", "e", "se", "s", "sw", "w", "nw"];
    let has_fields = |node| graph.is_record(node) && graph.node_attribute(node, "label").bytes.contains(&b'|');
    let has_placed_end = |edge| {
        let value = |key| graph.edge_attribute(edge, key);
        let has_compass = |key| value(key).text().rsplit(':').next().is_some_and(|last| COMPASS.contains(&last));
        ["tailport", "headport"].into_iter().any(has_compass)
            || ["taillabel", "headlabel"].into_iter().any(|key| !value(key).text().trim().is_empty())
    };
    graph.nodes().any(has_fields) || graph.edges().any(has_placed_end)
}

/// The room with the cheapest pages, and those pages.
pub fn best<'a>(
    survey: &'a Survey<'a>,
    cutter: &Cutter,
    mut rooms: Vec<Room<'a>>,
    settings: &Settings,
) -> Result<(Room<'a>, Vec<Part>)> {
    let cut = |room: Room<'a>| {
        refusal::check_nodes(survey, &room, settings)?;
        let cut = cutter.cut(&Prices::new(survey, &room, &[]), survey.nodes());
        Ok((room, cut))
    };
    let (room, cut) = match (cut(rooms.remove(0)), rooms.pop().map(cut)) {
        (Ok(own), Some(Ok(turned))) if TURNING * turned.1.cost < own.1.cost => turned,
        (Err(_), Some(Ok(turned))) => turned,
        (own, _) => own?,
    };
    Ok((room, cut.parts))
}
