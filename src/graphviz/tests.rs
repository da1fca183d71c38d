//! What is read back from the real dot's drawings.

use super::Program;
use std::time::Duration;

#[test]
fn truth_values_are_read_as_dot_reads_them() {
    let truths = ["true", "TRUE", "yes", "1", "2"].map(|word| (word, true));
    let falsehoods = ["false", "False", "no", "0", ""].map(|word| (word, false));
    for (word, truth) in truths.into_iter().chain(falsehoods) {
        let source = format!(r#"digraph {{ concentrate="{word}"; subgraph s {{ cluster="{word}"; a -> b }} }}"#);
        let drawing = Program("dot".into()).draw(source.into(), Duration::from_secs(60)).expect("the tests need dot");
        assert_eq!(drawing.concentrated, truth, "concentrate={word}");
        assert_eq!(drawing.clusters.len(), usize::from(truth), "cluster={word}");
    }
}
