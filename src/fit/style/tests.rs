//! Line breaks and node sizes. The command's tests have the style options drawn.

use super::lines::Text;
use super::outline::{Outline, Room};
use crate::fit::tests::with_input;
use crate::graphviz::Size;
use crate::options::Options;

/// To a width in characters.
fn broken(label: &str, width: u8) -> String {
    Text::new(label.into(), true).broken(0.6 * f64::from(width) + 0.01).source
}

#[test]
fn a_label_gets_the_fewest_lines_and_those_are_even() {
    assert_eq!(broken("one two three four five", 30), "one two three four five");
    assert_eq!(broken("one two three four five", 20), r"one two three\nfour five");
    assert_eq!(broken("one two three four five", 11), r"one two\nthree\nfour five");
}

#[test]
fn spaces_come_before_marks_and_nothing_breaks_inside_a_word() {
    assert_eq!(broken("read src/main.rs", 12), r"read\nsrc/main.rs");
    assert_eq!(broken("org.example:core_utils", 13), r"org.example:\ncore_utils");
    assert_eq!(broken("std::collections", 12), r"std::\ncollections");
    for whole in ["internationalization", "2024-01-15", "192.168.100.200", "--no-x", "module.c", "a\u{a0}long\u{a0}tie"]
    {
        assert_eq!(broken(whole, 4), whole);
    }
    assert_eq!(broken("input -> output", 8), r"input ->\noutput");
}

#[test]
fn the_authors_breaks_and_justification_stay() {
    assert_eq!(broken(r"to the left\lto the right\rin the middle", 8), r"to the\lleft\lto the\rright\rin the\nmiddle");
    assert_eq!(broken(r"  indented text\l\lx", 11), r"  indented\ltext\l\lx");
    assert_eq!(broken("first line\nsecond line", 7), "first\\nline\nsecond\\nline");
    // An escaped backslash before an n is no break, and an escaped space is none to break at.
    assert_eq!(broken(r"dir\\name other\ name", 6), r"dir\\name\nother\ name");
}

#[test]
fn text_without_spaces_breaks_between_characters_but_not_before_a_mark() {
    assert_eq!(broken("設定を読み込む、次へ", 10), r"設定を読み\n込む、次へ");
    assert!(!broken("一二三四。五六七八", 8).contains(r"\n。"));
    assert_eq!(broken("cafe\u{301} the\u{301}", 4), "cafe\u{301}\\nthe\u{301}");
    assert_eq!(broken("long_\u{301}word", 5), "long_\u{301}word");
}

#[test]
fn no_character_is_lost_or_added() {
    let (mut rng, units) =
        (fastrand::Rng::with_seed(1), ["ab", "cde", " ", " ", "_", "/", ".", "7", r"\\", "語", "\u{301}"]);
    for _ in 0..2000 {
        let label: String = (0..rng.usize(..30)).map(|_| units[rng.usize(..units.len())]).collect();
        let lines = broken(&label, rng.u8(1..20));
        let mut rest = label.as_str();
        for line in lines.split(r"\n") {
            rest = rest.strip_prefix(line).or_else(|| rest.strip_prefix(' ')?.strip_prefix(line)).expect(&lines);
        }
        assert_eq!(rest, "", "{lines}");
    }
}

#[test]
fn an_outline_changes_in_size_as_dot_changes_it() {
    let room = |x, y, width, height| Room { margin: Size { width: x, height: y }, least: Size { width, height } };
    for shape in ["box", "ellipse", "circle", "diamond", "hexagon"] {
        let source = format!(
            r#"digraph {{ node [shape={shape}, label="a rather long\nlabel"]; a; b [margin="0.042,0", width=0.3, height=0.3] }}"#
        );
        with_input(&source, &Options::default(), |input| {
            let (outline, geometry) = (Outline::of(input.graph, 0.into(), [1, 1]).unwrap(), &input.geometry);
            let [own, snug] = [room(8.0, 4.0, 54.0, 36.0), room(3.0, 0.0, 22.0, 22.0)]
                .map(|room| outline.size(geometry.texts[0], room).width);
            let drawn = geometry.nodes[1].width / geometry.nodes[0].width;
            assert!(drawn < 0.95 && (snug / own - drawn).abs() < 0.02, "{shape}: {} for {drawn}", snug / own);
        });
    }
}
