//! The paper's problems from the command line. The optima here can be checked by counting.

use crate::picture::assert_faithful;
use crate::run::{HAS_HIGHS, chain, example, fault, is_built_in, qlayer};

const STAR: &str = "digraph { hub -> { a b c d e f } }";

fn measures(flags: &str, input: &str) -> [f64; 4] {
    let done = qlayer(flags, input).ok();
    assert_eq!(
        (&done.report()["status"], done.number("bound"), &*done.stderr),
        (&"optimal".into(), done.number("objective"), ""),
        "{flags}"
    );
    assert_faithful(input, &done);
    ["width", "height", "reversed", "length"].map(|key| done.number(key))
}

#[test]
fn every_method_solves_every_problem() {
    for method in ["", "--exact", "--model qla", "--model cgl", "--textbook", "--textbook --model cgl"]
        .into_iter()
        .filter(is_built_in)
    {
        for (problem, expected) in [
            ("dlp", [6.0, 2.0, 0.0, 6.0]),
            ("dlp-w", [6.0, 2.0, 0.0, 6.0]),
            ("glp", [6.0, 2.0, 0.0, 6.0]),
            ("glp-w", [3.0, 3.0, 3.0, 6.0]),
            ("glp-w --w-wid 1", [6.0, 2.0, 0.0, 6.0]),
            ("glp-w --w-wid 2 --w-rev 1.5", [3.0, 3.0, 3.0, 6.0]),
            ("glp-ms --ratio 1:1", [3.0, 3.0, 3.0, 6.0]),
            ("glp-ms --ratio 1:1 --w-scl 1", [6.0, 2.0, 0.0, 6.0]),
            ("glp-ms-star --ratio 3:1", [6.0, 2.0, 0.0, 6.0]),
        ] {
            assert_eq!(measures(&format!("--problem {problem} {method}"), STAR), expected, "{problem} {method}");
        }
    }
}

#[test]
fn flags_choose_the_problem() {
    for (flags, problem) in [
        ("", "glp"),
        ("--exact", "glp"),
        ("--ratio 2:1", "fit"),
        ("--ratio 2:1 --exact", "glp-ms-star"),
        (if HAS_HIGHS { "--ratio 2:1 --model cgl" } else { "--ratio 2:1 --sizes unit" }, "glp-ms-star"),
        ("--ratio 2:1 --w-rev 3", "glp-ms-star"),
    ] {
        assert_eq!(qlayer(flags, STAR).ok().report()["problem"], problem, "{flags}");
    }
}

#[test]
fn the_ratio_is_the_pages_whatever_the_rankdir() {
    for (rankdir, layers) in [("TB", 2.0), ("BT", 2.0), ("LR", 8.0), ("RL", 8.0)] {
        assert_eq!(measures("--problem glp-ms-star --ratio 4:1", &chain(16, &format!("rankdir={rankdir}")))[1], layers);
    }
}

#[test]
fn a_given_weight_is_used_as_given() {
    let done = qlayer("--problem glp-ms --ratio 2:1 --w-len 0.5 --w-rev 7 --w-scl 3", STAR).ok();
    assert_eq!(done.number("objective"), 0.5 * 6.0 - 3.0 * (2.0 / 6.0));
}

#[test]
fn directed_problems_name_a_cycle() {
    for problem in ["dlp", "dlp-w"] {
        qlayer(&format!("--problem {problem}"), "digraph { x -> a -> b -> c -> a; x -> x }")
            .fails(3, "a -> b -> c -> a");
    }
}

#[test]
fn a_default_number_of_layers_is_raised_and_a_given_one_is_an_error() {
    let clique = "digraph { a -> {b c d e f}; b -> {c d e f}; c -> {d e f}; d -> {e f}; e -> f }";
    assert_eq!(measures("--problem glp-w", clique)[1], 6.0);
    for flags in ["--problem glp-w", "--exact", "--textbook", "--ratio 2:1"].into_iter().filter(is_built_in) {
        qlayer(&format!("{flags} --max-layers 5"), clique).fails(3, "raise --max-layers");
    }
}

#[test]
fn real_sizes_count_in_every_method() {
    let input = "digraph { node [shape=box]; wide [width=5]; a; b; c; d }";
    for method in ["", "--model qla", "--model cgl", "--textbook"].into_iter().filter(is_built_in) {
        let done = qlayer(&format!("--problem glp-w --max-layers 2 --sizes real {method}"), input).ok();
        assert!(["a", "b", "c", "d"].iter().all(|node| done.layer(node) != done.layer("wide")), "{method}");
        assert_eq!(done.report()["extent"]["width"], 5.0 * 72.0 + 18.0);
    }
}

#[test]
fn an_unproven_answer_says_so() {
    let done = qlayer("--problem glp-ms-star --ratio 1:2 --exact --time-limit 0 --no-dot", example("modules")).ok();
    assert_eq!(done.report()["status"], "feasible");
    assert!(done.stderr.contains("unproven") && done.number("bound") < done.number("objective"));
    #[cfg(feature = "highs")]
    qlayer("--problem glp-w --textbook --time-limit 0", STAR).fails(3, "found in time; raise --time-limit");
}

#[test]
#[cfg(feature = "highs")]
fn a_model_too_large_is_not_built() {
    let input = chain(3000, "n2999 -> n0; n2000 -> n1000");
    qlayer("--textbook --no-dot", &input).fails(3, "too large");
    let done = qlayer("--exact --no-dot --effort fast", &input).ok();
    assert!(done.stderr.contains("too large") && done.report()["status"] == "feasible");
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    for flags in ["--ratio 2:1", "--problem glp-w", "--ratio 2:1 --exact", "--ratio 1:1 --no-dot"] {
        let outputs =
            [1, 2, 5].map(|threads| qlayer(&format!("{flags} --threads {threads}"), example("services")).ok().text());
        assert!(outputs[0] == outputs[1] && outputs[0] == outputs[2], "{flags}");
    }
    let seeded = |seed| qlayer(&format!("--ratio 1:2 --no-dot --seed {seed}"), example("modules")).ok().text();
    assert_ne!(seeded(1), seeded(2));
}

#[test]
#[cfg(feature = "highs")]
fn models_are_written_with_readable_names() {
    let folder = tempfile::tempdir().unwrap();
    for (name, model, expected) in
        [("m.lp", "qla", "p_1_1_1_2_2"), ("m.mps", "qla", "assign_7"), ("c.lp", "cgl", "y_1_2")]
    {
        let path = folder.path().join(name);
        let done = qlayer(&format!("--problem glp-w --model {model} --write-model {}", path.display()), STAR).ok();
        assert!(crate::run::read(path).contains(expected) && done.text().starts_with("digraph"), "{name}");
    }
    qlayer("--write-model m.txt", STAR).fails(2, ".lp or .mps");
}

#[test]
fn a_common_factor_on_the_weights_changes_nothing() {
    let input = fault("tiny-weights");
    let problems = [
        ("--problem glp", vec![("len", 1.0), ("rev", 3.0)]),
        ("--problem glp-w", vec![("len", 2.0), ("rev", 3.0), ("wid", 7.0)]),
        ("--problem glp-w", vec![("len", 1.0)]),
        ("--problem glp-ms --ratio 2:1", vec![("len", 1.0), ("rev", 2.5), ("scl", 40.0)]),
    ];
    for (problem, weights) in problems {
        for method in ["", "--model cgl", "--textbook --model cgl"].into_iter().filter(is_built_in) {
            let solve = |factor: f64| {
                let flags = weights.iter().map(|(name, weight)| format!("--w-{name} {:e} ", weight * factor));
                qlayer(&format!("--no-dot {problem} {method} {}", flags.collect::<String>()), &input).ok()
            };
            let plain = solve(1.0);
            for factor in [1e-12, 0.37e-6, 1e10] {
                let scaled = solve(factor);
                assert_eq!(
                    (scaled.text(), &scaled.report()["status"]),
                    (plain.text(), &"optimal".into()),
                    "{problem} {method}"
                );
                assert!((scaled.number("objective") / factor / plain.number("objective") - 1.0).abs() < 1e-12);
            }
        }
    }
    let tiny =
        qlayer(&format!("--w-len 1e-9 --w-rev 3e-9 {}", if HAS_HIGHS { "--textbook" } else { "--exact" }), &input).ok();
    assert_eq!([tiny.number("reversed"), tiny.number("length"), tiny.number("objective")], [2.0, 17.0, 23e-9]);
}

#[test]
#[cfg(feature = "highs")]
fn weights_beyond_the_solvers_resolution_give_no_false_proof() {
    let input = fault("tiny-weights");
    for weights in ["--w-len 1e-12 --w-rev 1e12", "--w-len 1e12 --w-rev 1e-12", "--w-len 1 --w-rev 1.000000000123"] {
        // The branch and bound works in whole numbers, and so does prove these.
        let best = qlayer(&format!("--no-dot --exact {weights}"), &input).ok();
        assert_eq!(best.report()["status"], "optimal");
        let printed = qlayer(&format!("--no-dot --textbook {weights}"), &input).ok();
        assert!(
            printed.report()["status"] == "feasible" && printed.stderr.contains("cannot tell close values apart"),
            "{weights}"
        );
        assert!(printed.number("bound") <= best.number("objective"));
    }
}

#[test]
#[cfg(feature = "highs")]
fn a_written_model_has_costs_that_a_solver_can_take() {
    let folder = tempfile::tempdir().unwrap();
    let model = folder.path().join("m.lp");
    for (weights, factor) in [("--w-len 1e12 --problem glp-w", "1e-"), ("--w-len 1e-9 --w-rev 3e-9", "1e9")] {
        let input = fault("tiny-weights").replace("v0 -> v3", "v0 -> v3 [weight=1000000]");
        let done = qlayer(&format!("--no-dot {weights} --write-model {}", model.display()), input).ok();
        let text = crate::run::read(&model);
        let objective = text.split("\nst\n").next().unwrap();
        let costs: Vec<f64> = objective.split_whitespace().filter_map(|word| word.parse().ok()).collect();
        assert!(costs.len() > 10 && costs.iter().all(|cost| (1e-9..=1e15).contains(&cost.abs())), "{objective}");
        assert!(done.stderr.contains(&format!("costs are multiplied by {factor}")), "{}", done.stderr);
    }
}

#[test]
#[cfg(not(feature = "highs"))]
fn without_highs_the_models_say_how_to_get_it() {
    for flag in ["--model cgl", "--textbook", "--write-model m.lp"] {
        qlayer(flag, STAR).fails(2, &format!("{} needs HiGHS", flag.split(' ').next().unwrap()));
    }
    qlayer("", "digraph { qlayer_model=qla; a }").fails(2, "./install.sh without --quick");
    // This is too large for the branch and bound.
    let done = qlayer("--exact --no-dot --effort fast", chain(400, "n399 -> n0; n200 -> n100")).ok();
    assert!(done.stderr.contains("a proof for this graph needs HiGHS") && done.report()["status"] == "feasible");
}

#[test]
fn a_page_that_is_not_fitted_gets_a_warning() {
    for flag in ["--exact", "--w-rev 5", "--sizes unit"] {
        let done = qlayer(&format!("--ratio 16:9 {flag}"), chain(6, "").repeat(2)).ok();
        let warning = format!("with {}, qlayer solves the paper's problem glp-ms-star", flag.trim_end_matches(" 5"));
        assert_eq!((done.stderr.matches(&warning).count(), &done.report()["problem"]), (1, &"glp-ms-star".into()));
        let named = qlayer(&format!("--ratio 16:9 {flag} --problem glp-ms-star"), chain(6, "").repeat(2)).ok();
        assert_eq!((named.stderr, named.stdout), (String::new(), done.stdout));
    }
    assert!(qlayer("--page a4", chain(6, "qlayer_exact=true")).ok().stderr.contains("does not fit the picture"));
}
