//! `--split`: where it cuts, and that nothing is lost. Each page is judged by what dot draws of it.

use crate::picture::{numbers, text};
use crate::run::{Run, chain, fixtures, project, qlayer, read, run};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

/// The page of most tests, in pixels.
const PAGE: (f64, f64) = (500.0, 400.0);
const FLAGS: &str = "--page 500x400px --min-text 12px --effort fast --split";

pub fn shop() -> String {
    read(project("docs/guide/shop.gv"))
}

/// What dot draws of one graph.
struct Drawn(Value);

impl Drawn {
    fn new(source: &str) -> Self {
        let done = run(Command::new("dot").arg("-Tjson"), source).ok();
        Self(serde_json::from_slice(&done.stdout).unwrap())
    }

    fn objects(&self) -> (&[Value], &[Value]) {
        list(&self.0, "objects").split_at(self.0["_subgraph_cnt"].as_u64().unwrap() as usize)
    }

    fn object(&self, id: &Value) -> &Value {
        &self.0["objects"][id.as_u64().unwrap() as usize]
    }

    fn marked(&self, mark: &'static str) -> impl Iterator<Item = &Value> {
        self.objects().1.iter().filter(move |node| !text(node, mark).is_empty())
    }

    /// Without references, sums and qlayer's helpers.
    fn nodes(&self) -> impl Iterator<Item = &Value> {
        let is_own =
            |node: &&Value| ["qlayer_ref", "qlayer_more", "qlayer_tie"].iter().all(|mark| text(node, mark).is_empty());
        self.objects().1.iter().filter(is_own)
    }

    fn names(&self) -> BTreeSet<&str> {
        self.nodes().map(|node| text(node, "name")).collect()
    }

    /// Its words, its look, and the titles of its clusters.
    fn facts(&self, node: &Value) -> Vec<String> {
        let holds = |cluster: &&Value| {
            let name = text(cluster, "name");
            name.starts_with("cluster") && name != "cluster_qlayer" && list(cluster, "nodes").contains(&node["_gvid"])
        };
        let clusters = self.objects().0.iter().filter(holds).map(|cluster| words(cluster) + text(cluster, "color"));
        let look =
            ["shape", "color", "fillcolor", "style", "fontname", "fontsize", "URL"].map(|key| text(node, key).into());
        [words(node).replace(' ', "")].into_iter().chain(look).chain(BTreeSet::from_iter(clusters)).collect()
    }

    /// Those that are drawn in full: tail, head, label and colour.
    fn edges(&self) -> Vec<[String; 4]> {
        let mut edges = Vec::new();
        for edge in list(&self.0, "edges").iter().filter(|edge| !text(edge, "style").contains("invis")) {
            let mut ends = ["tail", "head"].map(|end| self.object(&edge[end]));
            if text(edge, "qlayer_reversed") == "true" {
                ends.reverse();
            }
            if ends.iter().all(|end| text(end, "qlayer_more").is_empty()) {
                let [tail, head] = ends.map(|end| text(end, "name").to_owned());
                edges.push([tail, head, words(edge).replace(' ', ""), text(edge, "color").into()]);
            }
        }
        edges
    }

    /// The median size of the text in the nodes, in pixels, if the drawing fills the page.
    fn text_size(&self, (width, height): (f64, f64)) -> f64 {
        let (mut sizes, mut size) = (Vec::new(), 14.0);
        for operation in self.objects().1.iter().flat_map(|node| list(node, "_ldraw_")) {
            size = operation["size"].as_f64().unwrap_or(size);
            sizes.extend((operation["op"] == "T").then_some(size));
        }
        sizes.sort_by(f64::total_cmp);
        let corners = numbers(text(&self.0, "bb"));
        sizes[sizes.len() / 2] * f64::min(width / (corners[2] - corners[0]), height / (corners[3] - corners[1]))
    }
}

fn list<'a>(object: &'a Value, key: &str) -> &'a [Value] {
    object[key].as_array().map_or(&[], Vec::as_slice)
}

fn words(object: &Value) -> String {
    let lines = list(object, "_ldraw_").iter().filter_map(|operation| operation["text"].as_str());
    lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

/// Each page begins a line with its keyword.
fn graphs(done: &Run) -> Vec<String> {
    let text = done.text();
    let starts: Vec<_> =
        regex::Regex::new(r"(?m)^(di)?graph ").unwrap().find_iter(&text).map(|at| at.start()).collect();
    starts.iter().zip(starts.iter().skip(1).chain([&text.len()])).map(|(&from, &to)| text[from..to].into()).collect()
}

/// Checks all that a split promises, and returns the pages without the overview.
#[track_caller]
fn split_on(flags: &str, page: (f64, f64), input: &str) -> Vec<Drawn> {
    let done = qlayer(flags, input).ok();
    assert_eq!(done.stderr, "");
    let (whole, mut pages) = (Drawn::new(input), Vec::from_iter(graphs(&done).iter().map(|page| Drawn::new(page))));
    assert!(pages.len() > 1 && pages.len() == done.reports.len(), "{} pages", pages.len());
    for (number, (drawn, report)) in (1..).zip(pages.iter().zip(&done.reports)) {
        assert!(words(&drawn.0).ends_with(&format!("page {number} of {}", pages.len())), "{}", words(&drawn.0));
        assert_eq!((&report["page"], &report["pages"]), (&number.into(), &pages.len().into()));
        assert!(drawn.text_size(page) >= 12.0, "{} px on page {number}", drawn.text_size(page));
    }
    let sizes = done
        .reports
        .iter()
        .filter(|report| report["overview"] == false)
        .map(|report| report["text_after"].as_f64().unwrap());
    let (least, most) = (sizes.clone().fold(f64::MAX, f64::min), sizes.fold(0.0, f64::max));
    assert!(least > 11.99 && most < 1.17 * least, "text from {least} to {most} px");

    let first = 1 + usize::from(pages[0].0["qlayer_overview"] == "true");
    pages.drain(..first - 1);
    let mut homes = BTreeMap::new();
    let mut facts = BTreeMap::new();
    for (number, drawn) in (first..).zip(&pages) {
        for node in drawn.nodes() {
            assert_eq!(homes.insert(text(node, "name"), number), None, "{node} is on two pages");
            facts.insert(text(node, "name"), drawn.facts(node));
        }
    }
    assert_eq!(facts, whole.nodes().map(|node| (text(node, "name"), whole.facts(node))).collect());

    let (before, after) = (whole.edges(), Vec::from_iter(pages.iter().flat_map(Drawn::edges)));
    assert_eq!(BTreeSet::from_iter(&before), BTreeSet::from_iter(&after));
    let count = |edges: &[[String; 4]], edge| edges.iter().filter(|&other| other == edge).count();
    assert!(before.iter().all(|edge| count(&before, edge) <= count(&after, edge)));

    let mut meanings = BTreeMap::new();
    for reference in pages.iter().flat_map(|drawn| drawn.marked("qlayer_ref")) {
        let far = text(reference, "qlayer_ref");
        assert!(words(reference).ends_with(&format!(" p. {}", homes[far])), "{}", words(reference));
        assert_eq!(*meanings.entry(words(reference)).or_insert(far), far, "two references read alike");
    }
    // Both pages of a cut edge name the other.
    for [tail, head] in before.iter().map(|edge| [homes[&*edge[0]], homes[&*edge[1]]]).filter(|[a, b]| a != b) {
        for (here, there) in [(tail, head), (head, tail)] {
            let mut signs = pages[here - first].marked("qlayer_ref").chain(pages[here - first].marked("qlayer_more"));
            assert!(signs.any(|sign| (words(sign) + " ").contains(&format!("p. {there} "))), "{here} to {there}");
        }
    }
    pages
}

#[track_caller]
fn split(input: &str) -> Vec<Drawn> {
    split_on(FLAGS, PAGE, input)
}

fn references(pages: &[Drawn]) -> BTreeSet<String> {
    pages.iter().flat_map(|page| page.marked("qlayer_ref")).map(words).collect()
}

#[test]
fn a_graph_that_fits_is_written_as_without_the_flag() {
    for input in [chain(4, "// a comment\n"), chain(7, ""), chain(80, "qlayer_skip=true"), chain(80, "layout=neato")] {
        let page = if input.contains("n79") { "--page 500x400px" } else { "--page 500x400px --min-text 12px" };
        let [with, without] = [format!("{page} --split"), page.into()].map(|flags| qlayer(&flags, &input).ok());
        assert_eq!((with.text(), with.report().get("page")), (without.text(), None));
    }
}

#[test]
fn a_flow_is_cut_at_its_narrow_places_in_reading_order() {
    let stage = |n| format!("in{n} -> {{ a{n} b{n} c{n} }} -> out{n} -> in{};", n + 1);
    let pages = split(&format!("digraph {{ {} }}", (0..14).map(stage).collect::<String>()));
    let stages = |page: &Drawn| -> Vec<u32> {
        page.names().iter().map(|name| name.trim_start_matches(char::is_alphabetic).parse().unwrap()).collect()
    };
    for pair in pages.windows(2) {
        assert!(stages(&pair[0]).iter().max() < stages(&pair[1]).iter().min());
    }
    assert!(pages.iter().all(|page| page.names().len() > 2 && page.marked("qlayer_ref").count() <= 2));
}

#[test]
fn a_late_input_that_is_written_first_does_not_bring_its_page_forward() {
    let steps: String = (0..70).map(|n| format!("step{n} -> step{};", n + 1)).collect();
    let pages = split(&format!("digraph {{ bias -> step69; {steps} }}"));
    assert!(pages.len() > 1 && pages[0].names().contains("step0"));
}

#[test]
fn a_tree_is_cut_by_subtrees_whichever_way_its_edges_point() {
    for points_down in [true, false] {
        let edge = |parent: &str, child: &str| match points_down {
            true => format!("{parent} -> {child};"),
            false => format!("{child} -> {parent};"),
        };
        // The leaves are written in turns, so that the order of the text is no help.
        let leaves =
            (0..7).flat_map(|leaf| (0..8).map(move |n| edge(&format!("branch{n}"), &format!("leaf{leaf}_of{n}"))));
        let branches = (0..8).map(|n| edge("root", &format!("branch{n}")));
        for page in split(&format!("digraph {{ {} }}", leaves.chain(branches).collect::<String>())) {
            for (_, branch) in page.names().iter().filter_map(|name| name.split_once("_of")) {
                assert!(page.names().contains(&*format!("branch{branch}")), "{:?}", page.names());
            }
        }
    }
}

#[test]
fn clusters_stay_whole() {
    let flags = "--page 700x700px --min-text 12px --effort fast --split";
    let pages = split_on(flags, (700.0, 700.0), &shop());
    for cluster in Drawn::new(&shop()).objects().0.iter().filter(|cluster| text(cluster, "name").starts_with("cluster"))
    {
        let has_it = |page: &&Drawn| page.objects().0.iter().any(|own| own["name"] == cluster["name"]);
        assert_eq!(pages.iter().filter(has_it).count(), 1, "{}", cluster["name"]);
    }
    assert!(pages.iter().all(|page| words(&page.0).starts_with("The tables of a shop")));
}

#[test]
fn an_overview_comes_before_four_pages_with_clusters() {
    let input = shop().replace("fontsize=15;", "qlayer_page_break=true;");
    let done = qlayer("--page a4 --effort fast --split", input).ok();
    let overview = Drawn::new(&graphs(&done)[0]);
    assert_eq!((overview.nodes().count(), done.reports.len(), &done.report()["overview"]), (5, 6, &true.into()));
    for (report, entry) in done.reports[1..].iter().zip(overview.nodes()) {
        assert_eq!(words(entry), format!("page {} {}", report["page"], text(report, "contents").replace(',', "")));
    }
}

#[test]
fn a_cluster_that_no_page_holds_repeats_its_title() {
    let inner = chain(120, "label=Inner; color=red").replace("digraph", "subgraph cluster_inner");
    let pages = split(&format!("digraph {{ node [shape=box]; subgraph cluster_outer {{ label=Outer; {inner} }} }}"));
    assert!(pages.iter().all(|page| page.facts(page.nodes().next().unwrap()).contains(&"Innerred".into())));
}

#[test]
fn components_stay_whole() {
    let component = |n| format!("a{n} -> {{ b{n} c{n} }} -> d{n} -> e{n};");
    assert_eq!(references(&split(&format!("digraph {{ {} }}", (0..40).map(component).collect::<String>()))), [].into());
}

#[test]
fn a_hub_gets_a_sum_and_the_far_pages_the_edges() {
    let leaves: String = (0..60).map(|n| format!("hub -> a_long_leaf_{n} [color=blue];")).collect();
    let pages = split(&format!("digraph {{ {leaves} }}"));
    for page in &pages {
        let counts = (page.marked("qlayer_more").count(), page.marked("qlayer_ref").count());
        assert_eq!(counts, if page.names().contains("hub") { (1, 0) } else { (0, 1) });
    }
}

#[test]
fn a_sum_has_the_arrowheads_and_the_common_label_of_its_edges() {
    let pages = split(
        r#"digraph { hub; subgraph cluster { qlayer_page_break=true; a -> b -> c -> d }
           edge [dir=both, arrowhead=none]; { a b } -> hub [arrowtail=dot, label=owns]; { c d } -> hub [arrowtail=none, label="\T"] }"#,
    );
    let page = pages.iter().find(|page| page.marked("qlayer_more").count() == 1).unwrap();
    // Fitting may turn an edge, so its two ends are taken in any order.
    let look =
        |edge: &Value| (BTreeSet::from(["arrowtail", "arrowhead"].map(|key| text(edge, key).to_owned())), words(edge));
    let expected = [(["dot", "none"], "owns"), (["none", "none"], "")];
    assert_eq!(
        BTreeSet::from_iter(list(&page.0, "edges").iter().map(look)),
        expected.map(|(arrows, label)| (arrows.map(String::from).into(), label.into())).into()
    );
}

#[test]
fn the_sum_of_a_very_large_hub_still_fits_its_page() {
    let leaves: String =
        (0..40).map(|n| format!("subgraph cluster_{n} {{ qlayer_page_break=true; n{n} }} hub -> n{n};")).collect();
    let done = qlayer(&format!("{FLAGS} --quiet"), format!("digraph {{ {leaves} }}")).ok();
    let page = Drawn::new(graphs(&done).iter().find(|page| page.contains("qlayer_more")).unwrap());
    assert!(words(page.marked("qlayer_more").next().unwrap()).contains("29 more on 29 pages, from p. "));
}

#[test]
fn the_author_can_ask_for_a_break() {
    let names = |input| Vec::from_iter(split(input).iter().map(|page| Vec::from_iter(page.names()).concat()));
    assert_eq!(names("digraph { a -> b; b -> c [qlayer_page_break=true]; c -> d }"), ["ab", "cd"]);
    assert_eq!(
        names("graph { a -- b -- c -- d; subgraph cluster { qlayer_page_break=true; c; subgraph cluster_in { d } } }"),
        ["ab", "cd"]
    );
    let done = qlayer(FLAGS, "digraph { a [qlayer_page_break=true] }").ok();
    assert!(done.stderr.contains("it is for an edge or a cluster"), "{}", done.stderr);
}

#[test]
fn references_tell_equal_labels_apart_and_keep_text_as_text() {
    for (nodes, names) in [
        (
            r#"p [label="index.js\nwhich starts the whole server"]; q [label="index.js\nwhich starts the whole client"]"#,
            ["index.js (which starts the whole server)", "index.js (which starts the whole client)"],
        ),
        (
            "node [label=same]; subgraph cluster_1 { label=left; p } subgraph cluster_2 { label=right; q }",
            ["same (left)", "same (right)"],
        ),
        ("p, q [label=same]", ["same (1st of 2)", "same (2nd of 2)"]),
        ("p, q [label=same]; load -> p; q -> save", ["same (after load)", "same (before save)"]),
        (
            r#"p [label="a<b>&amp; \"]é"]; q [shape=record, label="<f> first | second field, which is too long"]"#,
            [r#"a<b>& "]é"#, "first"],
        ),
    ] {
        let pages = split(&format!("digraph {{ a; {nodes}; a -> {{ p q }} [qlayer_page_break=true]; p -> q }}"));
        assert_eq!(references(&pages[..1]), names.map(|name| format!("{name} p. 2")).into());
    }
    // The versions of dot differ in how they write a backslash in JSON.
    let done = qlayer(FLAGS, r#"digraph { a -> b [qlayer_page_break=true]; b [label="C:\\New\\\\x"] }"#).ok();
    assert!(run(Command::new("dot").arg("-Tsvg"), &graphs(&done)[0]).ok().text().contains(r">C:\New\\x"));
}

#[test]
fn a_reference_gives_the_title_that_a_reader_sees() {
    for (node, name) in [
        (r#"shape=record, label="Tally | count int""#, "Tally"),
        ("label=<<table><tr><td>Tally</td></tr><tr><td>count</td></tr></table>>", "Tally"),
        ("label=<lib/parse/<br/><b>scan.js</b>>", "lib/parse/scan.js"),
        (r#"label="lib/parse/tokens/\nscan-the-whole-input.js""#, "lib/parse/tokens/ scan-the-whole-input.js"),
        ("label=storage_bucket_policy_for_public_reading", "storage_bucket_policy_for_public_reading"),
        (r#"label="Is it\npaid?""#, "Is it paid?"),
        (r#"label="""#, "unlabelled node"),
    ] {
        let pages = split(&format!("digraph {{ a -> n24 [qlayer_page_break=true]; n24 [{node}]; n24 -> b }}"));
        assert_eq!(references(&pages[..1]), [format!("{name} p. 2")].into());
    }
}

#[test]
fn a_cut_edge_keeps_its_label_and_its_own_port() {
    let pages = split(
        r#"strict digraph { compound=true; node [shape=record]; a [label="<x> x|<y> y"]; subgraph cluster { b [label="<z> z"] }
           a:y -> b:z [qlayer_page_break=true, label="\T to \H", lhead=cluster]; a -> b [color=red] }"#,
    );
    let ends = |page: &Drawn| ["tailport", "headport", "lhead"].map(|key| text(&page.0["edges"][0], key).to_owned());
    assert_eq!(
        (ends(&pages[0]), ends(&pages[1])),
        (["y", "", ""].map(String::from), ["", "z", "cluster"].map(String::from))
    );
}

#[test]
fn what_nodes_and_clusters_inherit_survives() {
    split(
        r#"digraph { early; label=Title; subgraph cluster_a { node [color=red]; a1 -> a2 } node [shape=box, label=""]; blank
           label=Later; subgraph cluster_b { edge [color=blue]; b1 [label="\N"]; b1 -> early; b1 -> early } { rank=same; a3; b2 }
           node [label="\N!", style=filled]; a2 -> late [qlayer_page_break=true]; late -> blank -> blank }"#,
    );
}

#[test]
fn pages_share_a_direction_and_sheets_lie_on_their_side_for_it() {
    let input = chain(200, "rankdir=LR");
    let done = qlayer("--page a5 --effort fast --split", &input).ok();
    assert!(done.reports.len() > 1 && done.reports.iter().all(|report| report["rankdir"] == "LR"));
    assert!(graphs(&done).iter().all(|page| text(&Drawn::new(page).0, "viewport").starts_with("595,420")));
    let restyled = qlayer("--page a5 --effort fast --restyle --split", &input).ok();
    assert!(restyled.reports.iter().all(|report| report["rankdir"] == restyled.report()["rankdir"]));
}

#[test]
fn the_attribute_and_any_number_of_threads_give_the_same_bytes() {
    let expected = qlayer(&format!("{FLAGS} --threads 1"), chain(60, "")).ok();
    let own = chain(60, r#"qlayer_page="500x400px"; qlayer_min_text="12px"; qlayer_split=true"#);
    assert!(expected.reports.len() > 1);
    assert_eq!(qlayer("--effort fast --threads 3", own).ok().text(), expected.text());
}

#[test]
fn stored_pages_can_be_fitted_again() {
    for (name, stored) in fixtures("stored/pages") {
        let done = qlayer("--page a4 --effort fast", &stored).ok();
        let before = Run { stdout: stored.into(), stderr: String::new(), reports: Vec::new(), code: None };
        let all = |done: &Run| Vec::from_iter(graphs(done).iter().map(|page| Drawn::new(page)));
        let nodes = |pages: &[Drawn]| Vec::from_iter(pages.iter().map(|page| Vec::from_iter(page.names()).concat()));
        let (before, after) = (all(&before), all(&done));
        assert_eq!(
            (nodes(&after), references(&after), &*done.stderr),
            (nodes(&before), references(&before), ""),
            "{name}"
        );
    }
}

#[test]
fn it_refuses_where_pages_would_not_help() {
    let wide = chain(30, &format!("n7 [label={}]", "w".repeat(90)));
    qlayer(FLAGS, wide).fails(3, "node n7 is too large for a page");
    qlayer(FLAGS, chain(3, "n1 [shape=box, fixedsize=true, width=20]")).fails(3, "a larger --page");
    let edges = (0..60).flat_map(|n| {
        [7, 11, 23, 31].map(|step| format!("a_long_name_{n} -> a_long_name_{};", (n * step + step) % 60))
    });
    qlayer(FLAGS, format!("digraph {{ {} }}", edges.collect::<String>())).fails(3, "mostly references");
}

#[test]
fn it_needs_a_page_with_two_sides_and_dot() {
    for (flags, message) in [
        ("", "a width and a height"),
        ("--page 800px", "a width and a height"),
        ("--ratio 2:1", "cannot be used with"),
        ("--page a4 --like earlier.svg", "cannot be used with"),
        ("--page a4 --problem glp", "the paper's problems"),
        ("--page a4 --no-dot", "needs dot"),
    ] {
        qlayer(&format!("--split {flags}"), chain(3, "")).fails(2, message);
    }
    qlayer("--split --page a4 --dot no-such-dot", chain(3, "")).fails(1, "needs dot to measure");
}
