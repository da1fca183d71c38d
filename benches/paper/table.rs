//! The benchmark's results as Markdown.

use crate::corpus::{geometric_mean, median};
use crate::{Case, METHODS, SETTINGS};

const EXACT: usize = 2;

pub fn table(cases: &[Case]) -> String {
    let mut text = format!(
        "| | cases | {} |\n|---|---|{}\n",
        METHODS.map(|method| method.0).join(" | "),
        "---|".repeat(METHODS.len())
    );
    let all: Vec<&Case> = cases.iter().collect();
    let mut row = |title: &str, cases: &[&Case], cell: &dyn Fn(&[&Case], usize) -> String| {
        let cells: Vec<_> = (0..METHODS.len()).map(|method| cell(cases, method)).collect();
        text += &format!("| {title} | {} | {} |\n", cases.len(), cells.join(" | "));
    };
    let count = |holds: fn(&Case, usize) -> bool| {
        move |cases: &[&Case], method| cases.iter().filter(|case| holds(case, method)).count().to_string()
    };
    let proven = count(|case, method| case[method].proven);
    for (setting, _) in SETTINGS {
        row(
            &format!("proven, {setting}"),
            &all.iter().copied().filter(|case| case[0].setting == setting).collect::<Vec<_>>(),
            &proven,
        );
    }
    row("proven, all", &all, &proven);
    row(
        "best value of the four",
        &all,
        &count(|case, method| case[method].objective.is_some_and(|own| own <= best(case))),
    );
    row("no layering", &all, &count(|case, method| case[method].objective.is_none()));
    row(
        "proven but beaten",
        &all,
        &count(|case, method| case[method].proven && case[method].objective > Some(best(case))),
    );
    row("median seconds", &all, &|cases, method| {
        format!("{:.2}", median(cases.iter().map(|case| case[method].seconds)))
    });
    row("most seconds", &all, &|cases, method| {
        format!("{:.2}", cases.iter().map(|case| case[method].seconds).fold(0.0, f64::max))
    });

    let by_textbook =
        |case: &Case| case[..EXACT].iter().filter(|record| record.proven).map(|record| record.seconds).reduce(f64::min);
    let speedups: Vec<f64> = cases.iter().filter_map(|case| Some(by_textbook(case)? / case[EXACT].seconds)).collect();
    if !speedups.is_empty() {
        let (count, mean) = (speedups.len(), geometric_mean(speedups.iter().copied()));
        text += &format!(
            "\nOn the {count} cases that a textbook model proves, `--exact` is {mean:.1} times as fast as the faster one (geometric mean).\n"
        );
    }
    text
}

/// The least objective value of any method, with room for rounding.
fn best(case: &Case) -> f64 {
    case.iter().filter_map(|record| record.objective).fold(f64::INFINITY, f64::min) + 1e-3
}
