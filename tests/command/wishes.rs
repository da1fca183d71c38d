//! The author has the last word, and hears of each wish that cannot be met.

use crate::picture::{Picture, assert_faithful};
use crate::run::{Run, project, qlayer, read};

/// A path with one edge on each line. The edge to step `at` has the attributes, and is on line `at + 1`.
fn steps(count: usize, at: usize, attributes: &str) -> String {
    let edge = |to| format!("n{} -> n{to} [{}]\n", to - 1, if to == at { attributes } else { "" });
    format!("digraph {{ node [shape=box, width=1.5]\n{}}}\n", (1..count).map(edge).collect::<String>())
}

/// The steps that begin a further column.
fn cuts(done: &Run, count: usize) -> Vec<usize> {
    (1..count).filter(|step| done.layer(&format!("n{step}")) <= done.layer(&format!("n{}", step - 1))).collect()
}

#[test]
fn a_flow_is_folded_where_the_author_says_and_nowhere_else() {
    // The last page is large enough for the flow as it is.
    for page in ["--ratio 16:9", "--ratio 1:2", "--page 2000x2000pt"] {
        for at in [4, 7] {
            let input = steps(12, at, "qlayer_cut=true");
            let done = qlayer(page, &input).ok();
            let (_, after) = assert_faithful(&input, &done);
            assert_eq!((cuts(&done, 12), &*done.stderr), (vec![at], ""), "{page}");
            assert!(after.across("n0") < after.across("n11") && done.layer(&format!("n{at}")) == 1);
        }
    }
}

#[test]
fn a_flow_gets_further_cuts_if_the_page_needs_them() {
    let cuts = cuts(&qlayer("--ratio 16:9", steps(60, 7, "qlayer_cut=true")).ok(), 60);
    assert!(cuts.contains(&7) && cuts.len() > 2, "{cuts:?}");
}

#[test]
fn a_forbidden_cut_moves_and_the_fold_stays() {
    let free = qlayer("--ratio 16:9", steps(20, 0, "")).ok();
    let at = cuts(&free, 20)[0];
    let side_by_side = steps(20, 0, "").replace("}\n", &format!("{{ rank=same; n{}; n{at} }} }}", at - 1));
    for input in [steps(20, at, "qlayer_cut=false"), steps(20, at, "qlayer_reverse=false"), side_by_side] {
        let done = qlayer("--ratio 16:9", &input).ok();
        assert!(done.layer(&format!("n{at}")) >= done.layer(&format!("n{}", at - 1)), "{input}");
        assert!(done.report()["strategy"] == "columns" && done.number("zoom") > 0.7 * free.number("zoom"), "{input}");
    }
}

#[test]
fn a_cut_that_cannot_be_made_does_not_cost_the_fold() {
    let free = qlayer("--ratio 16:9", steps(30, 0, "")).ok();
    let cut = |more: &str| steps(30, 4, &format!("qlayer_cut=true {more}"));
    let flat = cut("").replace("}\n", "{ rank=same; n3; n4 } }");
    // Wires between ports of their own would cross and run together.
    let cable = cut("tailport=sw, headport=nw").replace("}\n", "n3:se -> n4:ne }");
    for (input, reason) in
        [(flat, "within one layer"), (cut("dir=none"), "has to point down"), (cable, "keeps the rules")]
    {
        let done = qlayer("--ratio 16:9", &input).ok();
        assert!(done.stderr.contains(":5:") && done.stderr.contains(reason), "{input}: {}", done.stderr);
        assert!(done.number("zoom") > 0.6 * free.number("zoom"), "{input}");
    }
}

#[test]
fn warnings_that_are_too_many_to_list_are_counted() {
    let input = steps(30, 0, "").replace("{ node", "{ edge [dir=none, qlayer_cut=true]; node");
    let said = qlayer("--ratio 16:9", input).ok().stderr;
    assert!(said.lines().count() == 20 && said.trim_end().ends_with("nor are 9 later wishes met"), "{said}");
}

#[test]
fn a_split_warns_at_the_line_of_the_wish() {
    let broken = |at, attributes| steps(12, at, attributes).replace("n6 []", "n6 [qlayer_page_break=true]");
    let said = |input: String| qlayer("--page a4 --split", input).ok().stderr;
    let held = said(broken(9, "qlayer_cut=true, dir=none"));
    assert!(held.lines().count() == 1 && held.contains(":10:") && held.contains("from n8 to n9"), "{held}");
    // The end of a page is a cut.
    assert_eq!(said(steps(12, 6, "qlayer_cut=true, qlayer_page_break=true")), "");
    let parted = said(broken(0, "").replace("}\n", "{ rank=same; n11 -> n0 [style=invis] } }"));
    assert!(
        parted.contains(":13:") && parted.contains("n11 is not drawn before n0: it is on a later page"),
        "{parted}"
    );
}

#[test]
fn an_invisible_flat_chain_orders_the_nodes_of_a_cluster() {
    let input = read(project("docs/guide/menu.gv"));
    let is_in_order = |picture: &Picture| ["soup", "roast", "pudding"].is_sorted_by_key(|dish| picture.across(dish));
    assert!(!is_in_order(&Picture::drawn(&input)));
    for flags in ["--page 800px", "--ratio 16:9", "--ratio 1:2 --restyle --prefer size", "--page 800px --keep-ends"] {
        let done = qlayer(flags, &input).ok();
        assert!(is_in_order(&assert_faithful(&input, &done).1) && done.stderr.is_empty(), "{flags}: {}", done.stderr);
    }
}

#[test]
fn an_invisible_chain_without_weight_orders_its_nodes_too() {
    for attribute in ["weight=0", "constraint=false"] {
        let input = format!("digraph {{ r -> {{ c b a }}; {{ rank=same; a -> b -> c [style=invis, {attribute}] }} }}");
        let done = qlayer("--ratio 16:9", &input).ok();
        let (_, after) = assert_faithful(&input, &done);
        assert!(["a", "b", "c"].is_sorted_by_key(|node| after.across(node)), "{attribute}: {}", done.stderr);
    }
}

#[test]
fn a_snake_goes_around_a_forbidden_cut() {
    let done = qlayer("--ratio 16:9 --fold snake", steps(12, 1, "qlayer_cut=false")).ok();
    assert_eq!((done.report()["strategy"].as_str(), &*done.stderr), (Some("snake"), ""));
}

#[test]
fn a_wish_that_cannot_be_met_gets_a_warning_at_its_line() {
    let cut = |more: &str| steps(12, 5, &format!("qlayer_cut=true {more}"));
    let contrary = "digraph {\n{ rank=same; a -> b [style=invis]\nb -> a [style=invis] } }".to_owned();
    let unchecked = "digraph { subgraph cluster {\n{ rank=same; a -> b [style=invis] } } }".to_owned();
    for (flags, input, line, words) in [
        ("--ratio 16:9", cut("qlayer_reverse=false"), ":6:", "not folded from n4 to n5: the edge has to point down"),
        ("--ratio 16:9 --no-dot", cut("dir=none"), ":6:", "not folded from n4 to n5: the edge has to point down"),
        ("--ratio 16:9 --max-reversed 0", cut(""), ":6:", "--max-reversed allows no upward edge"),
        ("--ratio 16:9", steps(12, 1, "qlayer_cut=true"), ":2:", "would have only one layer"),
        ("--ratio 16:9 --no-dot", unchecked, ":2:", "a may not be drawn before b"),
        ("--problem glp", cut(""), ":6:", "qlayer_cut has no effect on this problem"),
        ("--ratio 16:9", steps(12, 5, "qlayer_cut=here"), ":6:", "invalid value 'here' for qlayer_cut"),
        ("--ratio 16:9", steps(12, 5, "qlayer_reverse=true"), ":6:", "qlayer_cut=true folds the flow there"),
        ("--ratio 16:9", contrary, ":", "is not drawn before"),
    ] {
        let said = qlayer(flags, &input).ok().stderr;
        assert!(said.lines().count() == 1 && said.contains(line) && said.contains(words), "{flags}: {said}");
    }
}

fn like(earlier: &Run, flags: &str, input: &str) -> Run {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, &earlier.stdout).unwrap();
    qlayer(&format!("{flags} --like {}", file.path().display()), input).ok()
}

#[test]
fn afresh_never_keeps_a_picture_that_would_be_given_up() {
    let input = steps(24, 0, "");
    let tall = qlayer("--ratio 1:2", &input).ok();
    let ribbon = qlayer("--ratio 16:9 --max-reversed 0", &input).ok();
    for (earlier, reason) in [(tall, "the page has changed"), (ribbon, "a fresh fit is clearly better")] {
        assert_eq!(like(&earlier, "--ratio 16:9", &input).report()["afresh"], reason);
        let in_file = input.replace("}\n", "qlayer_afresh=never }");
        for kept in [like(&earlier, "--ratio 16:9 --afresh never", &input), like(&earlier, "--ratio 16:9", &in_file)] {
            assert!(kept.report()["afresh"].is_null() && kept.report()["layers"] == earlier.report()["layers"]);
        }
    }
}

#[test]
fn a_new_cut_or_a_limit_comes_before_the_earlier_picture() {
    let earlier = qlayer("--ratio 16:9", steps(12, 0, "")).ok();
    let at = (4..9).find(|at| !cuts(&earlier, 12).contains(at)).unwrap();
    for afresh in ["--afresh auto", "--afresh never"] {
        let done = like(&earlier, &format!("--ratio 16:9 {afresh}"), &steps(12, at, "qlayer_cut=true"));
        assert_eq!(cuts(&done, 12), [at], "{afresh}");
        let narrow = like(&earlier, &format!("--page 150x900px --min-text 12px {afresh}"), &steps(12, 0, ""));
        assert!(cuts(&narrow, 12).is_empty(), "{afresh}");
    }
}
