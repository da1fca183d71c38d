//! The flags and their help. `-h` shows the everyday ones, `--help` and the man page all of them.

use super::format::Format;
use crate::dot::{Kind, Preset};
use crate::error::{Error, Result};
use crate::layering::Weights;
use crate::method::{HAS_HIGHS, Model};
use crate::options::{Sizes, parse_layers, parse_seconds, parse_threads, parse_weight};
use crate::{Afresh, Cap, Effort, Fold, Options, PageSize, Prefer, Problem, Rankdir, Ratio, TextSize};
use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, Parser, ValueEnum, ValueHint};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub const EXAMPLES: &str = "\
Examples:
  cat g.dot | qlayer --ratio 2:1 | dot -Tsvg > g.svg
  qlayer --ratio 16:9 -Tsvg -o g.svg g.dot
  qlayer --page 800px --run mkdocs build";

const EXIT_CODES: &str = "\
Exit codes:
  0  a graph was written
  1  bad input, or an I/O error
  2  bad usage
  3  no layering meets the limits or --min-text, or none was found in time

See man qlayer for settings in the graph and for the report.";

const VERSION: &str = match HAS_HIGHS {
    true => concat!(env!("CARGO_PKG_VERSION"), " (with HiGHS)"),
    false => concat!(env!("CARGO_PKG_VERSION"), " (without HiGHS)"),
};

const PAGE: &str = "Fitting a page";
const PAPER: &str = "The paper's problems";
const SOLVING: &str = "Solving";
const GRAPHVIZ: &str = "Graphviz";
const REPORTS: &str = "Reports";

/// The host decides these.
const NOT_FOR_A_STAND_IN: [&str; 14] = [
    "files",
    "formats",
    "files_out",
    "auto_names",
    "engine",
    "graph",
    "node",
    "edge",
    "no_dot",
    "compare",
    "like",
    "report",
    "write_model",
    "completions",
];

#[derive(Parser)]
#[command(
    name = "qlayer",
    version = VERSION,
    about = "Layers a Graphviz graph so that dot draws it to fit the page.",
    before_help = EXAMPLES,
    help_template = "{about}\n\n{before-help}{usage-heading} {usage}\n\n{all-args}{after-help}",
    after_long_help = EXIT_CODES,
    args_override_self = true
)]
pub struct Flags {
    /// DOT files to read; none, or -, means standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath, hide_short_help = true)]
    pub files: Vec<PathBuf>,

    /// Fit a page of this shape: 2:1, 16x9, 1.6, a4, letter
    ///
    /// Always the page's width to its height, whatever the rankdir. 2/1, 16,9, a4-landscape
    /// and letter-landscape work too.
    #[arg(long, value_name = "W:H", allow_hyphen_values = true)]
    ratio: Option<Ratio>,
    /// Fit a page of this size: 800px, 800x600px, 17x10cm, a4
    ///
    /// A width alone is a column, as on the web. A size in pt, mm, cm or in is a figure, which comes out at most that
    /// large. A paper gives exactly that sheet: a3, a4, a5, letter or legal, also with -landscape. A graph that is large
    /// enough on the page keeps its layout.
    #[arg(long, value_name = "SIZE", allow_hyphen_values = true, conflicts_with = "ratio")]
    page: Option<PageSize>,
    /// Fail unless the text has this size there: 14px, 9pt
    ///
    /// It needs --page. qlayer takes the mildest change that reaches the size, and enlarges the picture if the font is
    /// smaller. Without this flag it aims for 12px, which is 9pt, and writes the best that it finds.
    #[arg(long, value_name = "SIZE", allow_hyphen_values = true, conflicts_with = "ratio")]
    min_text: Option<TextSize>,
    /// Cut a graph that is too large for the page into several
    ///
    /// It needs a --page with a width and a height. Each page reaches the text size, and an edge to another page ends at a
    /// reference. -Tpdf writes one document. Other pictures need -O, or %d in the name of -o.
    #[arg(long, conflicts_with_all = ["ratio", "like", "make_dot", "run"])]
    pub split: bool,
    /// Aim for clarity (the default) or for size
    ///
    /// With clarity, the graph stays as it is unless a new picture reads clearly better. With size, any
    /// larger picture is taken that is worth its upward edges and crossings.
    #[arg(long, value_name = "AIM", hide_possible_values = true)]
    prefer: Option<Prefer>,
    /// Also wrap labels, turn the graph, overrule its spacing
    ///
    /// It allows all that changes no word, colour, shape or font: --wrap, --rankdir auto, less room than the graph's own
    /// spacing and minlen ask for, a short opening or closing chain laid flat, and a straight main path.
    #[arg(long)]
    restyle: bool,
    /// Let at most N, or N%, of the edges point upward
    ///
    /// Edges with constraint=false do not count.
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = PAGE, hide_short_help = true)]
    max_reversed: Option<Cap>,
    /// Draw upward edges dashed
    #[arg(long, help_heading = PAGE, hide_short_help = true)]
    mark_reversed: bool,
    /// Have dot draw the result: svg, png, pdf, ...
    ///
    /// Its messages and exit status are passed on. As in dot, it may be repeated, and the first -T goes with
    /// the first -o. Edges are named as they were written; for dot, xdot and canon, that implies
    /// --keep-ends. Several graphs need -O, unless the format can hold them.
    #[arg(short = 'T', value_name = "FORMAT")]
    pub formats: Vec<String>,
    /// Write to FILE instead of standard output
    ///
    /// The file is replaced in one step, only on success, and not if it is write-protected. It may be the input,
    /// unless it gets a picture.
    #[arg(short = 'o', long = "output", value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files_out: Vec<PathBuf>,
    /// Keep the picture close to the earlier one in FILE
    ///
    /// FILE is an SVG that Graphviz drew, or qlayer's DOT, and may be the output itself. A missing or empty one is a
    /// first run.
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub like: Option<PathBuf>,
    /// When to give up the picture of --like
    #[arg(long, value_name = "WHEN", hide_short_help = true)]
    afresh: Option<Afresh>,
    /// Write a web page that compares the choices
    ///
    /// The page is self-contained, with plain dot's picture beside qlayer's. The graph is written as usual.
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub compare: Option<PathBuf>,
    /// Write DIR/dot, for programs that run dot themselves
    ///
    /// To its caller it is dot, and it fits each graph with the other options given here. A graph's own
    /// qlayer_ attributes win over them. See STANDING IN FOR DOT in the man page.
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, conflicts_with_all = NOT_FOR_A_STAND_IN, help_heading = GRAPHVIZ, hide_short_help = true)]
    pub make_dot: Option<PathBuf>,
    /// Run a command, and fit each graph that it has dot draw
    ///
    /// All that follows --run is the command and its arguments, which no shell reads. It finds a stand-in first on its
    /// PATH, as --make-dot would write it. Its streams, signals and exit status are its own, and nothing is left behind.
    #[arg(long, value_name = "COMMAND", value_hint = ValueHint::CommandName, conflicts_with = "make_dot", conflicts_with_all = NOT_FOR_A_STAND_IN)]
    pub run: Vec<OsString>,
    /// Say what was done, on standard error
    ///
    /// One line for each graph.
    #[arg(short, long)]
    pub verbose: bool,
    /// Print no warnings and no progress
    #[arg(short, long, hide_short_help = true)]
    pub quiet: bool,

    /// Break long labels into lines where the text gains by it
    ///
    /// Lines break at spaces, then after / : . _ -, and never inside a word. Records and HTML labels stay as they are.
    #[arg(long, help_heading = PAGE, hide_short_help = true)]
    wrap: bool,
    /// Whether the direction of the layers may change [default: keep, or auto with --restyle]
    #[arg(long, value_name = "WHEN", help_heading = PAGE, hide_short_help = true)]
    rankdir: Option<Rankdir>,
    /// How the columns of a folded flow run [default: lines]
    #[arg(long, value_name = "STYLE", help_heading = PAGE, hide_short_help = true)]
    fold: Option<Fold>,
    /// Use at most Y layers
    #[arg(long, value_name = "Y", value_parser = parse_layers, allow_negative_numbers = true, help_heading = PAGE, hide_short_help = true)]
    max_layers: Option<u32>,
    /// Trade time for quality [default: normal]
    #[arg(long, help_heading = PAGE, hide_short_help = true)]
    effort: Option<Effort>,
    /// Leave every edge's ends as they are written
    ///
    /// An upward edge is then freed with constraint=false, not turned, for programs that read the output as a graph.
    #[arg(long, help_heading = PAGE, hide_short_help = true)]
    keep_ends: bool,
    /// Leave the spacing to dot
    ///
    /// Gaps, margins, node sizes and arrows then stay as they are, even with --restyle. Neither ratio=compress with a
    /// size is added, nor an invisible cluster around the graph.
    #[arg(long, help_heading = PAGE, hide_short_help = true)]
    no_compress: bool,

    /// Solve one of the paper's problems [default without --ratio: glp]
    ///
    /// glp-ms and glp-ms-star need --ratio. Without --problem, a ratio together with a weight, --sizes
    /// unit, --exact, --model, --textbook or --write-model means glp-ms-star.
    #[arg(long, help_heading = PAPER, hide_short_help = true)]
    problem: Option<Problem>,
    /// How large nodes are [default: unit]
    #[arg(long, help_heading = PAPER, hide_short_help = true)]
    sizes: Option<Sizes>,
    /// The weight of length [default: 1]
    #[arg(long, value_name = "X", value_parser = parse_weight, allow_negative_numbers = true, help_heading = PAPER, hide_short_help = true)]
    w_len: Option<f64>,
    /// The weight of a reversed edge [default: above any length]
    #[arg(long, value_name = "X", value_parser = parse_weight, allow_negative_numbers = true, help_heading = PAPER, hide_short_help = true)]
    w_rev: Option<f64>,
    /// The weight of width [default: above all else]
    #[arg(long, value_name = "X", value_parser = parse_weight, allow_negative_numbers = true, help_heading = PAPER, hide_short_help = true)]
    w_wid: Option<f64>,
    /// The weight of scale [default: above all else]
    #[arg(long, value_name = "X", value_parser = parse_weight, allow_negative_numbers = true, help_heading = PAPER, hide_short_help = true)]
    w_scl: Option<f64>,

    /// Go on until the optimum is proven or the time limit is over
    ///
    /// An unproven layering is written with a warning. Only the paper's problems have proofs, so with --ratio or
    /// --page this solves glp-ms-star instead of fitting the page.
    #[arg(long, help_heading = SOLVING, hide_short_help = true)]
    exact: bool,
    /// Seconds for the whole run, with --exact [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, allow_negative_numbers = true, help_heading = SOLVING, hide_short_help = true)]
    time_limit: Option<Duration>,
    /// Prove with this model on HiGHS alone; implies --exact
    ///
    /// This, --textbook and --write-model need a build with HiGHS; see -V.
    #[arg(long, help_heading = SOLVING, hide_short_help = true)]
    model: Option<Model>,
    /// Solve the model just as the paper prints it; implies --exact
    ///
    /// It gets no start and no tightening.
    #[arg(long, help_heading = SOLVING, hide_short_help = true)]
    textbook: bool,
    /// Also write the model to a .lp or .mps file
    ///
    /// The input must be one graph.
    #[arg(long, value_name = "FILE", value_parser = model_path, value_hint = ValueHint::FilePath, help_heading = SOLVING, hide_short_help = true)]
    pub write_model: Option<PathBuf>,
    /// Another seed may give another layering [default: 0]
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = SOLVING, hide_short_help = true)]
    seed: Option<u64>,
    /// The result is the same for any number [default: all cores]
    #[arg(long, value_name = "N", value_parser = parse_threads, allow_negative_numbers = true, help_heading = SOLVING, hide_short_help = true)]
    threads: Option<usize>,

    /// Set a graph attribute, as dot -G does
    ///
    /// It is written into the output. NAME alone means NAME=true.
    #[arg(short = 'G', value_name = "NAME=VALUE", value_parser = attribute, help_heading = GRAPHVIZ, hide_short_help = true)]
    graph: Vec<(String, String)>,
    /// Set a default node attribute, as dot -N does
    ///
    /// It is written into the output. NAME alone means NAME=true.
    #[arg(short = 'N', value_name = "NAME=VALUE", value_parser = attribute, help_heading = GRAPHVIZ, hide_short_help = true)]
    node: Vec<(String, String)>,
    /// Set a default edge attribute, as dot -E does
    ///
    /// It is written into the output. NAME alone means NAME=true.
    #[arg(short = 'E', value_name = "NAME=VALUE", value_parser = attribute, help_heading = GRAPHVIZ, hide_short_help = true)]
    edge: Vec<(String, String)>,
    /// Name each output after its input, as dot -O does
    ///
    /// g.dot and -Tsvg give g.dot.svg. Any -o is ignored.
    #[arg(short = 'O', help_heading = GRAPHVIZ, hide_short_help = true)]
    pub auto_names: bool,
    /// The layout engine, as in dot [default: dot]
    ///
    /// A graph for another engine passes unchanged. Its own layout attribute wins.
    #[arg(short = 'K', value_name = "ENGINE", help_heading = GRAPHVIZ, hide_short_help = true)]
    engine: Option<String>,
    /// The dot to run [default: dot on the PATH]
    ///
    /// It is started without a shell.
    #[arg(long, value_name = "PROGRAM", value_hint = ValueHint::CommandName, help_heading = GRAPHVIZ, hide_short_help = true)]
    dot: Option<PathBuf>,
    /// Estimate sizes from the label text, and skip dot's check
    #[arg(long, conflicts_with = "compare", help_heading = GRAPHVIZ, hide_short_help = true)]
    no_dot: bool,
    /// Stop a run of dot after this long [default: by the graph's size]
    ///
    /// The default grows with the graph, from 10 seconds.
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, allow_negative_numbers = true, help_heading = GRAPHVIZ, hide_short_help = true)]
    dot_timeout: Option<Duration>,

    /// Write one line of JSON for each graph
    ///
    /// The fields are under JSON REPORT in the man page.
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = REPORTS, hide_short_help = true)]
    pub report: Option<PathBuf>,
    /// Have the dot of --make-dot or --run add what it does to FILE
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = REPORTS, hide_short_help = true)]
    pub log: Option<PathBuf>,
    /// Print a completion script for this shell, and exit
    #[arg(long, value_name = "SHELL", help_heading = REPORTS, hide_short_help = true)]
    pub completions: Option<clap_complete::Shell>,
}

/// Flags that only dot has.
const ONLY_IN_DOT: [&str; 12] = ["-n", "-s", "-x", "-y", "-l", "-P", "-c", "-m", "-L", "-A", "-?", "--filepath"];

impl Flags {
    /// From the command line. The error may also be a help text.
    pub fn read() -> std::result::Result<Self, clap::Error> {
        let (own, arguments) = split_at_command();
        let flags =
            Self::try_parse_from(&own).map(|flags| Self { run: [&flags.run[..], &arguments].concat(), ..flags });
        flags.map_err(|error| {
            let unknown = error.get(ContextKind::InvalidArg).filter(|_| error.kind() == ErrorKind::UnknownArgument);
            let unknown = unknown.map(ToString::to_string).unwrap_or_default();
            // dot's -q and -v may have a level.
            let is_meant = |word: &String| match word.strip_prefix("-q").or(word.strip_prefix("-v")) {
                Some(level) => level.parse::<u8>().is_ok() && unknown.strip_prefix('-') == level.get(..1),
                None => ONLY_IN_DOT.contains(&unknown.as_str()) && word.starts_with(&unknown),
            };
            let Some(flag) = own.into_iter().filter_map(|word| word.into_string().ok()).find(is_meant) else {
                return error;
            };
            let message =
                format!("{flag} is a flag of dot's that qlayer lacks; use a pipe: qlayer ... | dot {flag} ...");
            Self::command().error(ErrorKind::UnknownArgument, message)
        })
    }

    pub fn options(&self) -> Options {
        Options {
            ratio: self.ratio,
            page: self.page,
            min_text: self.min_text,
            split: self.split.then_some(true),
            keep_ends: (self.keep_ends || self.formats.iter().any(|format| Format(format).is_layered_graph()))
                .then_some(true),
            problem: self.problem,
            max_layers: self.max_layers,
            max_reversed: self.max_reversed,
            mark_reversed: self.mark_reversed.then_some(true),
            prefer: self.prefer,
            rankdir: self.rankdir,
            fold: self.fold,
            afresh: self.afresh,
            wrap: self.wrap.then_some(true),
            restyle: self.restyle.then_some(true),
            effort: self.effort,
            seed: self.seed,
            exact: self.exact.then_some(true),
            time_limit: self.time_limit,
            threads: self.threads,
            dot: self.dot.clone(),
            no_dot: self.no_dot,
            no_compress: self.no_compress.then_some(true),
            sizes: self.sizes,
            weights: Weights { len: self.w_len, rev: self.w_rev, wid: self.w_wid, scl: self.w_scl },
            model: self.model,
            textbook: self.textbook,
            dot_timeout: self.dot_timeout,
            engine: self.engine.clone(),
            is_for_bitmaps: Format::are_bitmaps(&self.formats),
            presets: self.presets().collect(),
            ..Options::default()
        }
    }

    fn presets(&self) -> impl Iterator<Item = Preset> {
        let lists = [(Kind::Graph, &self.graph), (Kind::Node, &self.node), (Kind::Edge, &self.edge)];
        lists
            .into_iter()
            .flat_map(|(kind, list)| list.iter().cloned().map(move |(key, value)| Preset { kind, key, value }))
    }

    /// The options for the stand-in to keep: all that were given, but for those that name a place.
    pub fn for_stand_in(&self) -> Result<Vec<OsString>> {
        let (mut kept, mut words) = (Vec::new(), split_at_command().0.into_iter().skip(1));
        while let Some(word) = words.next() {
            let text = word.to_string_lossy();
            let (flag, value) = text.split_once('=').map_or((&*text, None), |(flag, value)| (flag, Some(value)));
            if !["--make-dot", "--run", "--dot", "--log", "--"].contains(&flag) {
                kept.push(word.clone());
            } else if value.is_none() {
                words.next();
            }
        }
        let log = self.log.as_ref().map(std::path::absolute).transpose();
        let log = log.map_err(|cause| Error::usage(format!("--log names no place: {cause}")))?;
        kept.extend(log.into_iter().flat_map(|log| ["--log".into(), log.into()]));
        Ok(kept)
    }

    /// The arguments that fit this input again, apart from the ratio and the cap.
    pub fn command_line(&self, input: Option<&Path>) -> Vec<String> {
        let mut words = Vec::new();
        let mut add = |flag: &str, value: Option<String>| {
            words.extend(value.into_iter().flat_map(|value| [flag.to_owned(), value]))
        };
        add("--max-layers", self.max_layers.map(|layers| layers.to_string()));
        add("--effort", self.effort.and_then(|effort| effort.to_possible_value()).map(|value| value.get_name().into()));
        add("--seed", self.seed.map(|seed| seed.to_string()));
        add("--dot", self.dot.as_ref().map(|dot| dot.display().to_string()));
        let switches = [
            ("--mark-reversed", self.mark_reversed),
            ("--keep-ends", self.options().keep_ends.is_some()),
            ("--no-compress", self.no_compress),
            ("--wrap", self.wrap),
            ("--restyle", self.restyle),
        ];
        words.extend(switches.into_iter().filter(|switch| switch.1).map(|switch| switch.0.to_owned()));
        words.extend(
            self.presets()
                .map(|Preset { kind, key, value }| format!("-{}{key}={value}", ["G", "N", "E"][kind as usize])),
        );
        let path = input.map_or_else(|| "-".into(), |path| path.display().to_string());
        words.push(if path.starts_with('-') && input.is_some() { format!("./{path}") } else { path });
        words
    }
}

/// The command line up to the name of the command of `--run`, and that command's arguments.
fn split_at_command() -> (Vec<OsString>, Vec<OsString>) {
    let mut words: Vec<_> = std::env::args_os().collect();
    let flags = words.iter().take_while(|word| *word != "--");
    let end = flags.enumerate().find_map(|(at, word)| match word.as_encoded_bytes() {
        b"--run" => Some(at + 2),
        word => word.starts_with(b"--run=").then_some(at + 1),
    });
    let arguments = words.split_off(end.unwrap_or(usize::MAX).min(words.len()));
    (words, arguments)
}

/// As in dot, a name alone means `true`.
pub fn attribute(text: &str) -> Result<(String, String)> {
    match text.split_once('=').unwrap_or((text, "true")) {
        ("", _) => Err(Error::usage("expected NAME=VALUE")),
        (name, value) => Ok((name.into(), value.into())),
    }
}

fn model_path(text: &str) -> Result<PathBuf> {
    let known = [".lp", ".mps"].iter().any(|ending| text.to_lowercase().ends_with(ending));
    if known { Ok(text.into()) } else { Err(Error::usage("the name must end in .lp or .mps")) }
}
