//! For whoever works on the pictures: with `QLAYER_TRACE=FOLDER`, each trial goes there as a file of DOT, and
//! `trials.txt` lists them all with the terms of their cost. A folder that cannot be written is ignored.

use crate::fit::candidate::{Measures, Trial};
use crate::fit::estimate::Model;
use crate::graphviz::Axis;
use std::fs::{self, OpenOptions};
use std::io::Write;
use std::path::Path;

const VARIABLE: &str = "QLAYER_TRACE";

pub fn record(model: &Model, number: usize, Trial { candidate, text, score, flaw, distance, .. }: &Trial) {
    let Some(folder) = std::env::var_os(VARIABLE) else { return };
    let (style, order) = (&candidate.style, &candidate.arrangement.order);
    let mut lines = String::new();
    if number == 0 {
        lines += &format!("dot's own drawing\n  drawn    {}\n", terms(model, model.input.axis, &model.scorer.baseline));
    }
    lines += &format!("{number:02} {}, retry {}\n  {style:?}\n", candidate.strategy, candidate.retries);
    lines += &format!("  {} ties, {} rows, {} anchors\n", order.ties.len(), order.rows.len(), order.anchors.len());
    lines += &format!("  expected {}\n", terms(model, style.axis, &candidate.measures));
    if let Some(score) = score {
        lines += &format!("  drawn    {}\n", terms(model, style.axis, &score.measures));
        lines +=
            &format!("  merit {:.2}, zoom {:.2}, better than dot's: {}\n", score.merit, score.zoom, score.is_better);
    }
    if distance.is_finite() {
        lines += &format!("  distance {distance:.3}\n");
    }
    if let Some(flaw) = flaw {
        lines += &format!("  flaw: {flaw:?}\n");
    }
    _ = fs::write(Path::new(&folder).join(format!("{number:02}.gv")), text);
    append(&lines);
}

pub fn record_winner(number: Option<usize>) {
    append(&number.map_or_else(|| "dot's own drawing stays\n".into(), |number| format!("{number:02} wins\n")));
}

fn append(lines: &str) {
    let Some(folder) = std::env::var_os(VARIABLE) else { return };
    let list = OpenOptions::new().create(true).append(true).open(Path::new(&folder).join("trials.txt"));
    _ = list.and_then(|mut list| list.write_all(lines.as_bytes()));
}

/// The cost, and each term that adds to it.
fn terms(model: &Model, axis: Axis, measures: &Measures) -> String {
    let costs = model.scorer.costs(axis);
    let mut line =
        format!("cost {:.3} at {:.0} by {:.0} pt:", costs.cost(measures), measures.size.width, measures.size.height);
    costs.list_terms(measures, &mut |name, term| {
        if term.abs() >= 0.0005 {
            line += &format!(" {name} {term:.3}");
        }
    });
    line
}
