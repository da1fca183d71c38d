//! The manual and the completions stay in step with the program.

use crate::run::{project, qlayer, read};
use regex::Regex;
use std::collections::BTreeSet;

fn found(pattern: &str, text: &str) -> BTreeSet<String> {
    let pattern = Regex::new(pattern).unwrap();
    pattern
        .captures_iter(text)
        .flat_map(|groups| groups.iter().skip(1).flatten().map(|group| group.as_str().to_owned()).collect::<Vec<_>>())
        .collect()
}

fn flags() -> BTreeSet<String> {
    found(r"(?m)^ {2}(?:(-\w),? ?| {4})(--[a-z-]+)?", &qlayer("--help", "").ok().text())
}

#[test]
fn the_man_page_and_the_docs_list_exactly_the_flags() {
    let page = read(project("man/qlayer.1")).replace("\\-", "-");
    let man = found(r"(?m)^\.TP\n\\fB(-[\w-]+)\\fR(?:, \\fB(-[\w-]+))?", &page);
    assert!(flags().len() > 30);
    assert_eq!(man, flags());
    assert_eq!(found(r"(?m)^\| `(-[\w-]+)[^`]*`(?:, `(-[\w-]+))?", &read(project("docs/options.md"))), flags());
}

#[test]
fn every_setting_and_report_field_is_documented() {
    let settings = found(r#""(qlayer_\w+)""#, &read(project("src/settings/attributes.rs")));
    let like = format!("--ratio 2:1 --like {}", project("fixtures/stored/original.gv").display());
    let reports =
        [&like, "--problem glp-w --sizes real"].map(|flags| qlayer(flags, "digraph { a -> b }").ok().reports.remove(0));
    let fields = reports.iter().flat_map(|report| report.as_object().unwrap().keys());
    for page in ["man/qlayer.1", "docs/options.md"] {
        let words = found(r"(\w+)", &read(project(page)));
        assert_eq!(settings.iter().chain(fields.clone()).find(|word| !words.contains(*word)), None, "{page}");
    }
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        let script = qlayer(&format!("--completions {shell}"), "").ok().text();
        assert!(
            flags().iter().all(|flag| script.contains(flag.trim_start_matches('-'))) && script.contains("glp-ms-star"),
            "{shell}"
        );
    }
}
