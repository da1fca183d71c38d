//! The edits for a candidate's layers and order. The style options add theirs.

use crate::dot::Plan;
use crate::fit::candidate::{Candidate, Style};
use crate::fit::input::{Input, Previous};
use crate::fit::score::weights::QUICK_LAYOUT_SIZE;

/// Keys in the note: the layers are those of a fold, and an edge is shorter than its `minlen`.
pub const FOLDED: &str = "folded";
pub const SHORTENED: &str = "shortened";
/// The value of `FOLDED` if the columns are whole clusters.
pub const BLOCKS: &str = "blocks";

/// A gap that is long enough for an arrow, in points.
const ROOMY: f64 = 36.0;

pub fn arranged(input: &Input, Candidate { arrangement, style, measures, .. }: &Candidate) -> Plan {
    let (Input { translation, settings, baseline, .. }, columns) = (input, &arrangement.columns);
    let mut plan = Plan {
        mark_reversed: settings.mark_reversed,
        keep_ends: settings.keep_ends,
        page: Some(settings.page_name()),
        places: translation.vertex_of.iter().map(|&vertex| baseline.across[vertex]).collect(),
        plumb_lines: columns.plumb_lines.iter().map(|&(node, layer)| (node, layer as u32)).collect(),
        ..translation.plan(&arrangement.layering)
    };
    // Columns that hold together by themselves need no pull from the edges between them.
    if !(columns.is_tangled && style.drifting) {
        plan.slack = columns.cut.iter().map(|&arc| translation.edges[arc]).collect();
    }
    plan.note.set(FOLDED, (!columns.tops.is_empty()).then_some(if columns.are_blocks { BLOCKS } else { "true" }));
    arrangement.order.write(input, style, &mut plan);
    set_minlens(input, style, &mut plan);
    // dot places a large graph in about a third less time if its network simplex searches all edges for each pivot.
    if measures.layout_size > QUICK_LAYOUT_SIZE && input.graph.attribute("searchsize").is_empty() {
        plan.attributes.push(("searchsize", "100000".into()));
    }
    Previous::note_hidden_layers(input, &plan.layers, &mut plan.note);
    plan
}

/// For each edge whose span is not what it asks for.
fn set_minlens(Input { graph, baseline, settings, geometry, .. }: &Input, style: &Style, plan: &mut Plan) {
    // Along a layer it counts in `nodesep`s, and dot's is too short for an arrow. With a label anywhere, dot doubles it.
    let is_short = geometry.edge_labels.iter().all(Option::is_none) && (style.gaps[0] > 0 || geometry.nodesep < ROOMY);
    for edge in graph.edges().filter(|&edge| graph.constrains(edge)) {
        let (tail, head) = graph.ends(edge);
        let span = i64::from(plan.layers[tail].abs_diff(plan.layers[head]));
        let minlen = match span {
            0 if is_short && graph.minlen(edge) == 1 && baseline.downward([tail, head]).is_some() => 2,
            1.. if settings.restyle && span < graph.minlen(edge) => {
                plan.note.set(SHORTENED, Some(true));
                span
            }
            _ => continue,
        };
        plan.restyling.edges.entry(edge).or_default().push(("minlen", minlen.to_string().into()));
    }
}
