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
    let reports = [&like, "--problem glp-w --sizes real", "--page a4 --split"]
        .map(|flags| qlayer(flags, "digraph { a -> b [qlayer_page_break=true] }").ok().reports.remove(0));
    let fields: BTreeSet<_> = reports.iter().flat_map(|report| report.as_object().unwrap().keys().cloned()).collect();
    let section = |page: &str, start: &str, next: &str| {
        read(project(page)).split_once(start).unwrap().1.split_once(next).unwrap().0.to_owned()
    };
    let terms = |pattern: &str, text: &str| found(r"([a-z_]+)", &Vec::from_iter(found(pattern, text)).join(" "));
    assert_eq!(terms(r"(?m)^\| (`[^|]*)", &section("docs/options.md", "## The report", "\n## ")), fields);
    assert_eq!(terms(r"(?m)^\.TP\n\.BR? (.*)", &section("man/qlayer.1", ".SH JSON REPORT", "\n.SH")), fields);
    assert_eq!(found(r"`(qlayer_\w+)", &section("docs/options.md", "## Settings in the file", "\n## ")), settings);
    let mut in_man = found(r"(?m)^\.BR? (qlayer_\w+)", &section("man/qlayer.1", ".SH ATTRIBUTES", "\n.SH"));
    assert!(in_man.remove("qlayer_reverse") && in_man.remove("qlayer_cut"));
    assert_eq!(in_man, settings);
}

#[test]
fn completions_know_exactly_the_flags() {
    for (shell, pattern) in [
        ("bash", r#"(?m)^ *opts="(.*)"$"#),
        ("zsh", r"(?m)^'(?:\([^)]*\))?\*?(-[\w-]+)[+=]?\["),
        ("fish", r"(?m)^complete -c qlayer (?:-s (\w) ?)?(?:-l ([\w-]+))?"),
    ] {
        let script = qlayer(&format!("--completions {shell}"), "").ok().text();
        let words = Vec::from_iter(found(pattern, &script)).join(" ");
        let names =
            words.split_whitespace().filter(|word| !word.starts_with('[')).map(|word| word.trim_start_matches('-'));
        let flags = flags();
        assert_eq!(
            names.collect::<BTreeSet<_>>(),
            flags.iter().map(|flag| flag.trim_start_matches('-')).collect(),
            "{shell}"
        );
        assert!(script.contains("glp-ms-star"), "{shell}");
    }
}
