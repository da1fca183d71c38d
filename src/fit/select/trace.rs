//! For whoever works on the pictures: with `QLAYER_TRACE=FOLDER`, each trial goes there as a file of DOT, and
//! `trials.txt` lists them all with the terms of their cost. A folder that cannot be written is ignored.

use super::Selector;
use crate::fit::candidate::{Measures, Trial};
use crate::graphviz::{Axis, Size};
use std::fs::{self, OpenOptions};
use std::io::Write;
use std::path::PathBuf;

impl Selector<'_> {
    pub(super) fn write_trace(&self) {
        let Some(folder) = std::env::var_os("QLAYER_TRACE").map(PathBuf::from) else { return };
        // A run may fit several graphs, or one graph twice, so the numbers go on.
        let file = |number: usize| folder.join(format!("{number:02}.gv"));
        let first = (0..).take_while(|&number| file(number).exists()).count();
        let mut list = format!(
            "dot's own drawing\n  drawn    {}\n",
            self.terms(self.model.input.axis, &self.model.scorer.baseline)
        );
        let mut verdict = "dot's own drawing stays".to_owned();
        for (number, trial) in (first..).zip(&self.trials) {
            _ = fs::write(file(number), &trial.text);
            list += &format!("{number:02} {}", self.describe(trial));
            if self.best().is_some_and(|best| std::ptr::eq(best, trial)) {
                verdict = format!("{number:02} wins");
            }
        }
        for left in self.queue.iter().filter(|candidate| candidate.retries == 0) {
            list += &format!("not worth a drawing: {}, expected cost {:.3}\n", left.strategy, left.cost);
        }
        let opened = OpenOptions::new().create(true).append(true).open(folder.join("trials.txt"));
        _ = opened.and_then(|mut opened| writeln!(opened, "{list}{verdict}"));
    }

    fn describe(&self, Trial { candidate, score, flaw, distance, .. }: &Trial) -> String {
        let (style, order) = (&candidate.style, &candidate.arrangement.order);
        let mut lines = vec![
            format!("{}, retry {}", candidate.strategy, candidate.retries),
            format!("{style:?}"),
            format!(
                "held by {} ties, {} order nodes, {} anchors",
                order.ties.len(),
                order.rows.len(),
                order.anchors.len()
            ),
            format!("expected {}", self.terms(style.axis, &candidate.measures)),
        ];
        if let Some(score) = score {
            let verdict = if score.is_better { "may win" } else { "no clear gain over dot's or a milder style's" };
            lines.push(format!("drawn    {}", self.terms(style.axis, &score.measures)));
            lines.push(format!(
                "merit {:.2}, zoom {:.2}, {} crossings: {verdict}",
                score.merit, score.zoom, score.measures.crossings
            ));
        }
        if distance.is_finite() {
            lines.push(format!("distance {distance:.3}"));
        }
        if let Some(flaw) = flaw {
            lines.push(format!("flaw: {flaw:?}"));
        }
        lines.join("\n  ") + "\n"
    }

    /// The cost, and each term that adds to it.
    fn terms(&self, axis: Axis, measures: &Measures) -> String {
        let (costs, Size { width, height }) =
            (self.model.scorer.costs(axis), measures.size.turned_if(axis.is_horizontal()));
        let mut line = format!("cost {:.3} at {width:.0} by {height:.0} pt:", costs.cost(measures));
        costs.list_terms(measures, &mut |name, term| {
            if term.abs() >= 0.0005 {
                line += &format!(" {name} {term:.3}");
            }
        });
        line
    }
}
