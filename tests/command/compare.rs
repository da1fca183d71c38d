//! The page that `--compare` writes.

use crate::run::{chain, read, shell};
use regex::Regex;

fn page(graph: &str) -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("it's <b>.gv"), graph).unwrap();
    assert!(
        shell(folder.path(), "qlayer --ratio 3:1 --effort fast --compare page.html *.gv")
            .ok()
            .text()
            .contains("digraph")
    );
    let page = read(folder.path().join("page.html"));
    (folder, page)
}

#[test]
fn each_command_makes_the_picture_that_it_stands_under() {
    let (folder, page) = page(&chain(12, "n11 -> n9"));
    assert_eq!(page.matches("<figure>").count(), 4 * 9);
    assert!(
        [
            "--prefer</span> <span>size<",
            "<span>--rankdir</span> <span>auto<",
            "--wrap<",
            "--restyle<",
            "--no-compress<"
        ]
        .iter()
        .all(|flag| page.matches(flag).count() == 4)
    );
    assert!(page.contains("raise --max-reversed"));
    let figure = Regex::new(
        r#"(?s)<svg viewBox="([^"]*)".*?merit \d.*?zoom \d.*?upward edges \d+, crossings \d+.*?<code>(.*?)</code>"#,
    )
    .unwrap();
    let figures: Vec<_> = figure.captures_iter(&page).collect();
    assert!(figures.len() >= 28);
    for found in figures {
        let command = found[2]
            .replace("<span>", "")
            .replace("</span>", "")
            .replace("&#39;", "'")
            .replace("&quot;", "\"")
            .replace("&lt;", "<")
            .replace("&gt;", ">");
        assert!(
            shell(folder.path(), &command).ok().text().contains(&format!("viewBox=\"{}\"", &found[1])),
            "{command}"
        );
    }
}

#[test]
fn a_snake_is_shown_where_it_differs() {
    let (_, html) = page(&chain(16, ""));
    assert!(html.contains("folded as a snake") && html.contains("--fold</span> <span>snake<"));
}

#[test]
fn nothing_from_the_graph_can_run_or_load() {
    let hostile =
        r#"stylesheet="x.css"; n0 [label="</svg><script>alert(1)</script>", URL="javascript:alert(2)", id="x"]"#;
    let (_, html) = page(&chain(6, hostile));
    assert!(html.contains("&lt;script&gt;alert(1)") && html.contains("default-src 'none'"));
    let (_, injected) = page(&chain(6, r#"n1 [fontname="x\" onload=\"alert(3)"]"#));
    for unwanted in ["<script", "javascript:", "href", "x.css", " onload=\"", "<b>.gv"] {
        assert!(!html.contains(unwanted) && !injected.contains(unwanted), "{unwanted}");
    }
}
