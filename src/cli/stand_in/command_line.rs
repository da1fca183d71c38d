//! dot's command line, as far as the stand-in has to understand it. Any other is left to dot.

use crate::cli::flags::attribute;
use crate::dot::{Kind, Preset};
use std::ffi::{OsStr, OsString};
use std::fmt::Display;
use std::path::PathBuf;

#[derive(Default)]
pub struct CommandLine {
    pub files: Vec<PathBuf>,
    pub formats: Vec<String>,
    pub outputs: Vec<PathBuf>,
    /// `-O`.
    pub auto_names: bool,
    /// `-G`, `-N` and `-E`: what they set, and as they were given.
    pub presets: Vec<Preset>,
    pub preset_flags: Vec<OsString>,
    /// Flags that have no bearing on the layout.
    pub others: Vec<OsString>,
}

/// The formats that show a layout and end up in a file. For a name that it does not know, dot reads no input.
const FORMATS: &str = "svg svgz svg_inline png pdf ps ps2 eps jpg jpeg jpe gif webp bmp tif tiff ico wbmp gd gd2 fig pic mp \
                       pov tk vml vmlz vrml cmap cmapx cmapx_np imap imap_np ismap dot gv xdot xdot1.2 xdot1.4 json json0 \
                       plain plain-ext";

impl CommandLine {
    /// The error says why this is no call to have a graph laid out by dot and drawn.
    pub fn read(arguments: &[OsString]) -> Result<Self, String> {
        let mut line = Self::default();
        let mut words = arguments.iter();
        while let Some(word) = words.next() {
            let not_ours = || format!("{} is for dot alone", word.display());
            let (flag, rest) = match word.as_encoded_bytes() {
                // SAFETY: the cut is right after ASCII, where an `OsStr` may be cut.
                [b'-', flag @ ..0x80, rest @ ..] => (*flag, unsafe { OsStr::from_encoded_bytes_unchecked(rest) }),
                [b'-', ..] => return Err(not_ours()),
                _ => {
                    line.files.push(word.into());
                    continue;
                }
            };
            let mut value = || if rest.is_empty() { words.next().map(OsString::as_os_str) } else { Some(rest) };
            match flag {
                b'T' => line.formats.push(value().and_then(format).ok_or_else(not_ours)?),
                b'o' => line.outputs.push(value().ok_or_else(not_ours)?.into()),
                b'O' if rest.is_empty() => line.auto_names = true,
                b'K' if value().is_some_and(|engine| engine == "dot") => line.others.push("-Kdot".into()),
                b'l' => line.others.extend(["-l".into(), value().ok_or_else(not_ours)?.into()]),
                b'q' | b'y' | b's' | b'x' => line.others.push(word.clone()),
                b'G' | b'N' | b'E' => {
                    line.presets.push(preset(flag, rest).ok_or_else(not_ours)?);
                    line.preset_flags.push(word.clone());
                }
                _ => return Err(not_ours()),
            }
        }
        if line.formats.is_empty() {
            line.formats.push("dot".into());
        }
        if line.outputs.len() > line.formats.len() && !line.auto_names {
            return Err("there are more files to write than formats".into());
        }
        Ok(line)
    }

    /// The flags for drawing a graph into these files, without the presets.
    pub fn flags(&self, outputs: &[PathBuf]) -> Vec<OsString> {
        self.flags_for(&self.formats, outputs)
    }

    pub fn is_quiet(&self) -> bool {
        self.has_flag("-q")
    }

    pub fn has_flag(&self, start: &str) -> bool {
        self.others.iter().any(|flag| flag.as_encoded_bytes().starts_with(start.as_bytes()))
    }

    pub fn flags_for(&self, formats: &[impl Display], outputs: &[PathBuf]) -> Vec<OsString> {
        let formats = formats.iter().map(|format| format!("-T{format}").into());
        let outputs = outputs.iter().flat_map(|path| ["-o".into(), path.into()]);
        self.others.iter().cloned().chain(formats).chain(outputs).collect()
    }
}

fn format(name: &OsStr) -> Option<String> {
    let name = name.to_str()?;
    let is_known = FORMATS.split(' ').any(|known| name.split(':').next() == Some(known));
    (is_known && !name.ends_with(':') && !name.contains('?')).then(|| name.into())
}

/// Versions of dot differ on whether a value in angle brackets is HTML.
fn preset(flag: u8, text: &OsStr) -> Option<Preset> {
    let (key, value) = attribute(text.to_str()?).ok()?;
    let kind = [Kind::Graph, Kind::Node, Kind::Edge][b"GNE".iter().position(|&letter| letter == flag)?];
    let is_plain = !value.starts_with('<') && crate::dot::can_quote(value.as_bytes());
    is_plain.then_some(Preset { kind, key, value })
}
