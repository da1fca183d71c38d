//! `-T`, `-o` and `-O`, paired as dot pairs them, and the checks that each output can be written and does no harm.

use super::destination::{Destination, Identity};
use super::flags::Flags;
use super::format::Format;
use super::input::Input;
use super::pending;
use crate::error::{Error, Result};
use std::path::{Path, PathBuf};

pub struct Output<'a> {
    /// `None` for the graph as qlayer writes it.
    pub format: Option<Format<'a>>,
    /// `None` for standard output.
    pub path: Option<PathBuf>,
}

/// A file with such an ending is meant to be a picture.
const PICTURE_ENDINGS: [&str; 14] =
    ["svg", "svgz", "png", "pdf", "ps", "eps", "jpg", "jpeg", "gif", "webp", "bmp", "tif", "tiff", "json"];

impl Flags {
    /// The first `-o` goes with the first `-T`, and so on. Further formats go to standard output, and
    /// further files get the last format.
    pub fn outputs(&self) -> Vec<Output<'_>> {
        let output = |index: usize| Output {
            format: self.formats.get(index).or(self.formats.last()).map(|format| Format(format)),
            path: self.files_out.get(index).filter(|path| *path != Path::new("-")).cloned(),
        };
        (0..self.formats.len().max(self.files_out.len()).max(1)).map(output).collect()
    }

    /// With `-O`, those of the graph at this place in its input.
    pub fn outputs_named_after(&self, input: &Input, graph: usize) -> Vec<Output<'_>> {
        let formats = self.formats.iter().map(|format| Some(Format(format)));
        let name = |format: Option<Format>| auto_name(input.path(), graph, format.map_or("dot", |format| format.0));
        let formats = formats.chain(self.formats.is_empty().then_some(None));
        formats.map(|format| Output { format, path: Some(name(format)) }).collect()
    }

    /// Only a graph may replace an input, only what `--like` reads may replace its file, and no two outputs may be one file.
    pub fn check_destinations(&self, inputs: &[Input], outputs: &[Output]) -> Result<()> {
        let sources: Vec<_> = inputs.iter().filter_map(Input::identity).collect();
        let like = self.like.as_deref().and_then(Identity::of);
        let mut wanted: Vec<_> = outputs
            .iter()
            .map(|output| (if self.auto_names { "-O" } else { "-o" }, output.path.as_deref(), Some(output)))
            .collect();
        let others = [("--report", &self.report), ("--compare", &self.compare), ("--write-model", &self.write_model)];
        for (flag, path) in others.into_iter().filter(|(_, path)| path.is_some()) {
            if path.as_deref() == Some(Path::new("-")) {
                return Err(Error::usage(format!("{flag} needs a file: standard output carries only the graph")));
            }
            wanted.push((flag, path.as_deref(), None));
        }
        // Each file so far, and whether it is replaced. Writes to an open one only follow each other.
        let mut taken: Vec<(Identity, bool)> = Vec::new();
        for (flag, path, output) in wanted {
            let identity = path.map_or_else(|| Identity::of_descriptor(crate::os::STDOUT), Identity::of);
            let Some(identity) = identity else { continue };
            let is_replaced = path.is_some_and(|path| matches!(Destination::of(path), Destination::File(_)));
            let name = path.unwrap_or(Path::new("standard output")).display();
            if !output.is_some_and(Output::is_graph) && sources.contains(&identity) {
                let flag = if path.is_some() { flag } else { "-T" };
                return Err(Error::usage(format!("{flag} would overwrite {name}, which is an input")));
            }
            if like.as_ref() == Some(&identity) && !output.is_some_and(Output::can_be_read_by_like) {
                let format = output.and_then(|output| output.format);
                let writer = format.map_or_else(|| flag.into(), |format| format!("-T{}", format.0));
                return Err(Error::usage(format!(
                    "--like cannot read what {writer} writes to {name}; give it a file of its own: \
                     --like like.svg -Tsvg -o like.svg"
                )));
            }
            if let Some(path) = path.filter(|_| is_replaced) {
                pending::check_writable(path)?;
            }
            if taken.iter().any(|(other, replaced)| *other == identity && (*replaced || is_replaced)) {
                return Err(Error::usage(format!("{flag} would overwrite {name}, which is another output")));
            }
            taken.push((identity, is_replaced));
        }
        Ok(())
    }
}

pub fn too_many_graphs(Format(format): Format, graphs: usize) -> Error {
    Error::usage(format!("one output of -T{format} cannot hold these {graphs} graphs; use -O to write a file for each"))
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
        self.format.is_none_or(Format::is_dot)
    }

    fn can_be_read_by_like(&self) -> bool {
        self.format.is_none_or(Format::can_be_read_by_like)
    }

    /// `None` for what is no regular file.
    fn identity(&self) -> Option<Identity> {
        self.path.as_deref().map_or_else(|| Identity::of_descriptor(crate::os::STDOUT), Identity::of)
    }

    pub fn check_room_for(&self, graphs: usize) -> Result<()> {
        match self.format {
            Some(format) if graphs > 1 && !format.holds_several_graphs(self.identity().is_some()) => {
                Err(too_many_graphs(format, graphs))
            }
            _ => Ok(()),
        }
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
