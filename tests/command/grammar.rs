//! Random DOT from the whole grammar. Names and attributes come from small pools, so that statements
//! meet: they reopen subgraphs, repeat edges and override defaults.

use fastrand::Rng;

/// Each row spells one name.
const NAMES: [&[&str]; 13] = [
    &["a", "\"a\""],
    // A current dot takes `<a>` and `a` for two nodes.
    &["<h>"],
    &["b", "\"b\""],
    &["cd", "\"c\" + \"d\"", "\"c\\\nd\""],
    &["e_1"],
    &["-1.5", "\"-1.5\""],
    &[".5"],
    &["7"],
    &["größe", "\"größe\""],
    &["\"node\""],
    &["\"say \\\"hi\\\"\""],
    &["\"ends in \\\\\""],
    &["qlayer_tie_1"],
];
const PORTS: [&str; 3] = [":n", ":\"s\"", ":e"];
const GRAPH_ATTRIBUTES: [&str; 4] = ["fontsize=9", "fontcolor=red", "fontcolor=\"\"", "comment=\"x\" + \"y\""];
const NODE_ATTRIBUTES: [&str; 5] = ["color=red", "color=blue", "shape=box", "\"color\"=\"\"", "label=<<b>x</b>>"];
const EDGE_ATTRIBUTES: [&str; 22] = [
    "color=red",
    "color=\"red:blue\"",
    "color=\"red;0.3:blue\"",
    "color=\"black:white:black\"",
    "dir=back",
    "dir=both",
    "dir=none",
    "dir=forward",
    "arrowhead=dot",
    "arrowtail=crow",
    "arrowhead=\"\"",
    "headlabel=\"\\H\"",
    "taillabel=<<i>\\T</i>>",
    "tooltip=\"\\E \\\\T\"",
    "label=x",
    "headport=w",
    "tailclip=false",
    "key=k",
    "key=j",
    "minlen=2",
    "constraint=false",
    "style=bold",
];

struct Writer {
    rng: Rng,
    text: String,
    operator: &'static str,
    /// Only what `dot-parser` reads.
    plain: bool,
}

pub fn random_graph(seed: u64) -> String {
    write(seed, false)
}

/// Bare names, single nodes as operands, and attribute lists that are not empty.
pub fn plain_graph(seed: u64) -> String {
    write(seed, true)
}

fn write(seed: u64, plain: bool) -> String {
    let mut rng = Rng::with_seed(seed);
    let directed = rng.u8(..4) > 0;
    let mut writer = Writer { rng, text: String::new(), operator: if directed { "->" } else { "--" }, plain };
    if !plain && writer.rng.u8(..4) == 0 {
        writer.keyword("strict");
    }
    writer.keyword(if directed { "digraph" } else { "graph" });
    writer.one_of(&["", "G", "\"a graph\""]);
    writer.block(0);
    writer.text + "\n"
}

impl Writer {
    fn block(&mut self, depth: usize) {
        self.token("{");
        for _ in 0..if depth == 0 { self.rng.usize(4..10) } else { self.rng.usize(usize::from(self.plain)..4) } {
            self.statement(depth);
            self.one_of(if self.plain { &[";"] } else { &[";", "", "\n"] });
        }
        self.token("}");
    }

    fn statement(&mut self, depth: usize) {
        match self.rng.u8(..12) {
            0 => self.defaults("node", &NODE_ATTRIBUTES),
            1 => self.defaults("edge", &EDGE_ATTRIBUTES),
            2 if self.rng.bool() => self.defaults("graph", &GRAPH_ATTRIBUTES),
            2 => self.one_of(&GRAPH_ATTRIBUTES[..3]),
            3 | 4 => {
                self.operand(depth);
                self.attributes(&NODE_ATTRIBUTES, 0);
            }
            _ => {
                self.operand(depth);
                for _ in 0..self.rng.usize(1..3) {
                    self.token(self.operator);
                    self.operand(depth);
                }
                self.attributes(&EDGE_ATTRIBUTES, 0);
            }
        }
    }

    fn defaults(&mut self, keyword: &str, pool: &[&str]) {
        self.keyword(keyword);
        self.attributes(pool, 1);
    }

    fn operand(&mut self, depth: usize) {
        if self.plain {
            return self.one_of(&["a", "b", "c", "d", "e", "f", "g"]);
        }
        if depth < 2 && self.rng.u8(..5) == 0 {
            if self.rng.bool() {
                self.keyword("subgraph");
                self.one_of(&["", "s", "\"s\"", "t"]);
            }
            return self.block(depth + 1);
        }
        loop {
            let spellings = NAMES[self.rng.usize(..NAMES.len())];
            self.one_of(spellings);
            if self.rng.u8(..8) == 0 {
                self.one_of(&PORTS);
            }
            if self.rng.u8(..8) > 0 {
                return;
            }
            self.token(",");
        }
    }

    fn attributes(&mut self, pool: &[&str], least_lists: usize) {
        let pool = if self.plain { &pool[..2] } else { pool };
        for _ in 0..self.rng.usize(least_lists..if self.plain { 2 } else { 3 }) {
            self.token("[");
            for _ in 0..self.rng.usize(usize::from(self.plain)..3) {
                self.one_of(pool);
                self.one_of(if self.plain { &[","] } else { &[",", ";", ""] });
            }
            self.token("]");
        }
    }

    fn keyword(&mut self, word: &str) {
        let shout = !self.plain && self.rng.u8(..4) == 0;
        self.token(&if shout { word.to_uppercase() } else { word.into() });
    }

    fn one_of(&mut self, choices: &[&str]) {
        let choice = choices[self.rng.usize(..choices.len())];
        self.token(choice);
    }

    fn token(&mut self, text: &str) {
        self.text += text;
        let gaps = ["\r\n", "\t", " /* a -> b * } */ ", " // }\n", "\n# 12 \"file\"\n"];
        self.text += if self.plain { " " } else { gaps.get(self.rng.usize(..40)).unwrap_or(&" ") };
    }
}
