//! Fitting a page: propose layerings in real geometry, have dot draw them, and keep the best.

mod anneal;
mod choose;
mod extent;
mod price;
mod propose;
mod scene;
mod tangle;
#[cfg(test)]
mod tests;

use crate::dot::{Graph, Plan, rewrite};
use crate::error::Result;
use crate::graphviz::{Drawing, Size};
use crate::layering::{Layer, Layering, Ratio};
use crate::options::Options;
use crate::paper::{no_layering, reversal_limit};
use crate::referee::Referee;
use crate::report::Drawn;
use crate::search::{Groups, Starts, Topology, seeded};
use crate::translate::Translation;
use anneal::{Candidate, Stage};
use choose::{Choice, Jury, LEAST_GAIN};
use price::Prices;
use propose::Proposer;
use scene::Scene;

/// Unless it compresses, dot spreads rows to straighten edges, typically to this times their width.
const SPREAD: f64 = 1.5;

pub struct Fitted {
    /// `None` if the input stays as it is.
    pub text: Option<Vec<u8>>,
    pub layering: Layering,
    pub drawn: Drawn,
    /// The inverse scale of the drawing, and a lower bound on it from the area of the nodes.
    pub objective: f64,
    pub bound: f64,
    /// Why no candidate was safe.
    pub fault: Option<String>,
}

pub fn fit(
    graph: &Graph,
    translation: &Translation,
    referee: &Referee,
    page: Ratio,
    options: &Options,
) -> Result<Fitted> {
    let (instance, threads, seed) = (&translation.instance, options.thread_count(), options.seed.unwrap_or(0));
    let geometry = referee.geometry(translation, threads);
    let scene = Scene::new(graph, translation, &geometry);
    let topology = Topology::new(instance);
    let starts = Starts::new(instance, &topology, Starts::BUDGET);
    let mut groups = Groups::subtrees(&topology, &mut seeded(seed, 0));
    scene.members().iter().filter(|members| members.len() > 1).for_each(|members| groups.add(members, 8));
    let compress = referee.plain().is_some()
        && options.no_compress != Some(true)
        && graph.attribute("ratio").is_empty()
        && graph.attribute("size").is_empty();
    let ratio = if geometry.horizontal { page.turned() } else { page };
    let ratio = Ratio { width: ratio.width / if compress { 1.0 } else { SPREAD }, ..ratio };
    let max_reversed = reversal_limit(options, instance);
    let spans = instance.total(|arc| arc.thickness * i64::from(arc.span(&starts.base).abs()));
    let most_points = (1.5 * scene.points(spans)).max(2500.0);
    let stage = Stage {
        scene: &scene,
        topology: &topology,
        groups,
        ratio,
        prices: Prices::new(scene.visible_edges()),
        max_reversed,
        most_points,
    };

    let plain = referee.plain();
    let own = plain.map_or_else(|| starts.base.clone(), |plain| translation.layering_of(plain));
    let max_layers = options.layer_limit().unwrap_or(Layer::MAX);
    let within_limits = |layering: &Layering| {
        layering.iter().all(|&layer| layer <= max_layers) && instance.measure(layering).reversed <= max_reversed
    };
    let origin = if instance.allows(&own) { own.clone() } else { starts.base.clone() };
    let across = places(translation, &topology, plain);
    let proposer = Proposer {
        stage: &stage,
        starts: &starts,
        origin: origin.clone(),
        across,
        max_layers,
        effort: options.effort_factor(),
        seed,
        threads,
    };
    let area: f64 = geometry.node_area;
    let bound = (area / (page.width * page.height)).sqrt();
    let mut candidates = proposer
        .candidates(|best| options.tell(Some(ratio.inverse_scale(best.size.width, best.size.height)), Some(bound)));
    let cautious = [origin, starts.base.clone()]
        .into_iter()
        .find(within_limits)
        .and_then(|layering| stage.assess(layering, Vec::new()));
    candidates.retain(|candidate| cautious.as_ref().is_none_or(|cautious| cautious.layering != candidate.layering));
    candidates.extend(cautious);
    if candidates.is_empty() {
        candidates.extend(
            crate::paper::any_layering(instance, options).and_then(|layering| stage.assess(layering, Vec::new())),
        );
    }
    if candidates.is_empty() {
        return Err(no_layering(options, instance, starts.fewest_layers() > max_layers, false));
    }

    let mark_reversed = options.mark_reversed == Some(true);
    let upward_before = scene.upward(&own).0;
    let keeps_directions = instance
        .arcs
        .iter()
        .zip(&scene.wires)
        .all(|(arc, wire)| arc.reversible || !wire.visible || arc.span(&own) >= 0);
    let input_competes = within_limits(&own) && keeps_directions && !(mark_reversed && upward_before > 0);
    let size_before = plain.map_or_else(|| stage.size(&own).0.turned_if(geometry.horizontal), |plain| plain.size);
    let crossings_before = plain.map(Drawing::crossings);
    let unchanged = |fault| (None, own.clone(), size_before, crossings_before, fault);
    let (text, layering, size_after, crossings_after, fault) = match plain {
        Some(plain) => {
            let effort = options.effort_factor();
            match (Jury {
                graph,
                translation,
                referee,
                plain,
                stage: &stage,
                page,
                compress,
                mark_reversed,
                input_competes,
                effort,
                threads,
            })
            .choose(&candidates)
            {
                Choice::Changed(picture, text) => {
                    (Some(text), picture.entry.layering.clone(), picture.size, Some(picture.crossings), None)
                }
                Choice::Unchanged(fault) => unchanged(fault),
            }
        }
        None => match by_estimate(&stage, &candidates[0], &own, input_competes) {
            Some(best) => {
                let plan = Plan { mark_reversed, ..translation.plan(&best.layering) };
                match rewrite(graph, &plan) {
                    Some(text) => {
                        (Some(text), best.layering.clone(), best.size.turned_if(geometry.horizontal), None, None)
                    }
                    None => unchanged(Some("its text would be too large".into())),
                }
            }
            None => unchanged(None),
        },
    };
    let scale = |size: Size| page.inverse_scale(size.width, size.height);
    let upward_after = scene.upward(&layering).0;
    let zoom = scale(size_before) / scale(size_after);
    let drawn = Drawn {
        zoom,
        size_before,
        size_after,
        upward_before,
        upward_after,
        crossings_before,
        crossings_after,
        measured: plain.is_some(),
    };
    Ok(Fitted { text, layering, drawn, objective: scale(size_after), bound: bound.min(scale(size_after)), fault })
}

/// Without dot, the best candidate wins if it should be larger than the layering that dot would choose.
fn by_estimate<'a>(stage: &Stage, best: &'a Candidate, own: &Layering, input_competes: bool) -> Option<&'a Candidate> {
    let scale = |size: Size| stage.ratio.inverse_scale(size.width, size.height).ln();
    (!input_competes || scale(best.size) < scale(stage.size(own).0) - LEAST_GAIN).then_some(best)
}

/// Where each vertex lies across the layers, from 0 to 1: in dot's drawing, or in a depth-first walk.
fn places(translation: &Translation, topology: &Topology, plain: Option<&Drawing>) -> Vec<f32> {
    let mut places = vec![f64::NAN; topology.vertex_count()];
    if let Some(plain) = plain {
        translation.vertex_of.iter().enumerate().for_each(|(node, &vertex)| places[vertex] = plain.across(node));
    }
    let mut stack: Vec<_> = translation.instance.vertex_ids().rev().collect();
    let mut visited = 0.0;
    while let Some(vertex) = stack.pop() {
        if places[vertex].is_nan() {
            (places[vertex], visited) = (visited, visited + 1.0);
            stack.extend(topology.links(vertex).iter().map(|link| link.other));
        }
    }
    let (least, most) =
        places.iter().fold((f64::MAX, f64::MIN), |(least, most), &place| (least.min(place), most.max(place)));
    // Lines that lie on each other would hide their crossings.
    let mut rng = seeded(0, 0);
    places.into_iter().map(|place| ((place - least) / (most - least).max(1.0)) as f32 + 0.002 * rng.f32()).collect()
}
