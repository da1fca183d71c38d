//! `-T`, `-o` and `-O`, paired as dot pairs them, and the check that no output lands on a file that is needed.

use super::destination::{Destination, Identity};
use super::flags::Flags;
use super::input::Input;
use crate::error::{Error, Result};
use std::path::{Path, PathBuf};

pub struct Output<'a> {
    /// `None` for the graph as qlayer writes it.
    pub format: Option<&'a str>,
    /// `None` for standard output.
    pub path: Option<PathBuf>,
}

/// These formats are DOT again, so they may take the place of their source.
const GRAPH_FORMATS: [&str; 6] = ["dot", "gv", "canon", "xdot", "xdot1.2", "xdot1.4"];
/// A file with such an ending is meant to be a picture.
const PICTURE_ENDINGS: [&str; 14] =
    ["svg", "svgz", "png", "pdf", "ps", "eps", "jpg", "jpeg", "gif", "webp", "bmp", "tif", "tiff", "json"];

impl Flags {
    /// The first `-o` goes with the first `-T`, and so on. Further formats go to standard output, and
    /// further files get the last format.
    pub fn outputs(&self) -> Vec<Output<'_>> {
        let output = |index: usize| Output {
            format: self.formats.get(index).or(self.formats.last()).map(String::as_str),
            path: self.files_out.get(index).filter(|path| *path != Path::new("-")).cloned(),
        };
        (0..self.formats.len().max(self.files_out.len()).max(1)).map(output).collect()
    }

    /// With `-O`, those of the graph at this place in its input.
    pub fn outputs_named_after(&self, input: &Input, graph: usize) -> Vec<Output<'_>> {
        let formats = self.formats.iter().map(|format| Some(format.as_str()));
        let name = |format: Option<&str>| auto_name(input.path(), graph, format.unwrap_or("dot"));
        let formats = formats.chain(self.formats.is_empty().then_some(None));
        formats.map(|format| Output { format, path: Some(name(format)) }).collect()
    }

    /// Only a graph may replace an input, and no two outputs may be one file.
    pub fn check_destinations(&self, inputs: &[Input], outputs: &[&Output]) -> Result<()> {
        let sources: Vec<_> = inputs.iter().filter_map(Input::identity).collect();
        let mut wanted: Vec<_> = outputs
            .iter()
            .map(|output| (if self.auto_names { "-O" } else { "-o" }, output.path.as_deref(), output.is_graph()))
            .collect();
        let others = [("--report", &self.report), ("--compare", &self.compare), ("--write-model", &self.write_model)];
        for (flag, path) in others.into_iter().filter(|(_, path)| path.is_some()) {
            if path.as_deref() == Some(Path::new("-")) {
                return Err(Error::usage(format!("{flag} needs a file: standard output carries only the graph")));
            }
            wanted.push((flag, path.as_deref(), false));
        }
        // Each file so far, and whether it is replaced. Writes to an open one only follow each other.
        let mut taken: Vec<(Identity, bool)> = Vec::new();
        for (flag, path, is_graph) in wanted {
            let identity = path.map_or_else(|| Identity::of_descriptor(crate::os::STDOUT), Identity::of);
            let Some(identity) = identity else { continue };
            let is_replaced = path.is_some_and(|path| matches!(Destination::of(path), Destination::File(_)));
            let name = path.unwrap_or(Path::new("standard output")).display();
            if !is_graph && sources.contains(&identity) {
                let flag = if path.is_some() { flag } else { "-T" };
                return Err(Error::usage(format!("{flag} would overwrite {name}, which is an input")));
            }
            if taken.iter().any(|(other, replaced)| *other == identity && (*replaced || is_replaced)) {
                return Err(Error::usage(format!("{flag} would overwrite {name}, which is another output")));
            }
            taken.push((identity, is_replaced));
        }
        Ok(())
    }
}

/// The name that `dot -O` gives the graph at this place in an input.
pub fn auto_name(input: Option<&Path>, graph: usize, format: &str) -> PathBuf {
    let mut name = input.unwrap_or(Path::new("noname.gv")).as_os_str().to_owned();
    name.push(if graph > 0 { format!(".{}", graph + 1) } else { String::new() });
    format.rsplit(':').for_each(|part| name.push(format!(".{part}")));
    name.into()
}

impl Output<'_> {
    fn is_graph(&self) -> bool {
        self.format.is_none_or(|format| GRAPH_FORMATS.contains(&format.split(':').next().unwrap_or_default()))
    }

    /// A warning if the name promises a picture, and no `-T` asks for one.
    pub fn surprise(&self) -> Option<String> {
        let path = self.path.as_deref().filter(|_| self.format.is_none())?;
        let ending = path.extension()?.to_str()?.to_lowercase();
        let is_picture = PICTURE_ENDINGS.contains(&ending.as_str());
        is_picture
            .then(|| format!("{} gets DOT text, not a picture; add -T{ending} to have dot draw it", path.display()))
    }
}
