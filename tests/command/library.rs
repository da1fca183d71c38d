//! The library, as a layout program would use it.

use qlayer::{Edge, ErrorKind, Node, Options, Problem, layer_sized};

fn edge(tail: usize, head: usize, change: impl FnOnce(&mut Edge)) -> Edge {
    let mut edge = Edge::new(tail, head);
    change(&mut edge);
    edge
}

#[test]
fn each_wish_on_an_edge_holds() {
    let nodes = [Node::new(10, 10); 3];
    let layers = |edges: &[Edge]| layer_sized(&nodes, edges, &Options::default()).unwrap().layers;
    assert_eq!(layers(&[edge(0, 1, |edge| edge.minlen = 3), Edge::new(1, 2)]), [1, 4, 5]);
    for free in 0..3 {
        let cycle = [0, 1, 2].map(|tail| edge(tail, (tail + 1) % 3, |edge| edge.fixed = tail != free));
        assert_eq!(layers(&cycle)[free], 3);
        // The edge that goes back spans two layers, so it is the lightest.
        let cycle =
            [0, 1, 2].map(|tail| edge(tail, (tail + 1) % 3, |edge| edge.weight = if tail == free { 1 } else { 9 }));
        assert_eq!(layers(&cycle)[free], 3);
    }
}

#[test]
fn sizes_decide_the_shape() {
    let mut options = Options::default();
    options.ratio = "1:1".parse().ok();
    let extent = |node: Node| layer_sized(&[node; 4], &[], &options).unwrap().extent;
    assert_eq!([Node::new(40, 10), Node::new(20, 20), Node::new(10, 40)].map(extent), [Some((40.0, 40.0)); 3]);
}

#[test]
fn what_cannot_be_layered_is_an_error() {
    let nodes = [Node::new(1, 1); 2];
    let fails = |nodes: &[Node], edges: &[Edge], options: &Options, kind, words| {
        let error = layer_sized(nodes, edges, options).unwrap_err();
        assert!(error.kind == kind && error.message.contains(words), "{error}");
    };
    let mut options = Options::default();
    fails(&[Node::new(0, 1)], &[], &options, ErrorKind::Input, "node 0 is 0 by 1");
    fails(&nodes, &[Edge::new(0, 2)], &options, ErrorKind::Input, "outside 0..2");
    fails(&nodes, &[edge(0, 1, |edge| edge.minlen = u32::MAX)], &options, ErrorKind::Input, "minlen");
    for minlen in [0, 1] {
        let cycle = [0, 1].map(|tail| edge(tail, 1 - tail, |edge| (edge.fixed, edge.minlen) = (true, minlen)));
        fails(&nodes, &cycle, &options, ErrorKind::NoLayering, "fixed edges form a cycle");
    }
    (options.problem, options.weights.len) = (Some(Problem::Glp), Some(f64::NAN));
    fails(&nodes, &[], &options, ErrorKind::Usage, "invalid weight NaN");
}

#[test]
fn the_filter_tells_what_the_report_does() {
    let input = crate::run::chain(30, "");
    let mut options = Options::default();
    options.ratio = "2:1".parse().ok();
    let (filtered, done) =
        (qlayer::filter(input.as_bytes(), &options).unwrap(), crate::run::qlayer("--ratio 2:1", &input));
    let graph = filtered.graphs().next().unwrap();
    for (key, value) in
        [("zoom", graph.zoom), ("merit", graph.merit), ("objective", graph.objective), ("bound", graph.bound)]
    {
        assert!((value.unwrap() / done.number(key) - 1.0).abs() < 1e-12, "{key}");
    }
    assert!(
        graph.names.len() == 30
            && graph.names.iter().zip(&graph.layers).all(|(name, &layer)| done.layer(name) == i64::from(layer))
    );
    let skipped = qlayer::filter(b"digraph { qlayer_skip=true }", &options).unwrap();
    assert_eq!(skipped.graphs().next().unwrap().note.as_deref(), Some("the graph sets qlayer_skip"));
}
