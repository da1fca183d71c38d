//! Breaks the text of a label into lines. Widths are in ems.

use std::ops::Range;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// A label in DOT's syntax, with no escape left that stands for a name.
pub struct Text {
    source: String,
    /// The author's own lines.
    paragraphs: Vec<Paragraph>,
}

struct Paragraph {
    atoms: Vec<Atom>,
    /// The escape that ends a line with this paragraph's justification.
    line_end: &'static str,
}

/// A stretch that is never broken.
struct Atom {
    width: f64,
    /// What a break after it replaces: one space, or nothing within a word.
    joint: Range<usize>,
}

pub struct Broken {
    pub source: String,
    pub width: f64,
    pub lines: usize,
    /// The breaks that are not at a space.
    pub split_words: usize,
}

const MARKS: [&str; 5] = ["/", ":", ".", "_", "-"];
/// A break within a word leaves at least this many characters on each side.
const LEAST_PART: usize = 3;

impl Text {
    pub fn new(source: String, is_monospaced: bool) -> Self {
        let (mut paragraphs, mut units) = (Vec::new(), Vec::new());
        let mut graphemes = source.grapheme_indices(true).peekable();
        while let Some((start, mut unit)) = graphemes.next() {
            if let Some((_, escaped)) = graphemes.next_if(|_| unit == "\\") {
                unit = &source[start..start + 1 + escaped.len()];
            }
            // A combining mark may have joined the letter of an escape.
            let line_end = ["\\n", "\\l", "\\r"].into_iter().find(|end| unit.starts_with(end));
            match line_end.or(unit.contains('\n').then_some("\\n")) {
                Some(line_end) => {
                    paragraphs.push(Paragraph { atoms: atoms(&std::mem::take(&mut units), is_monospaced), line_end })
                }
                None => units.push((start, unit)),
            }
        }
        paragraphs
            .extend((!units.is_empty()).then(|| Paragraph { atoms: atoms(&units, is_monospaced), line_end: "\\n" }));
        Self { source, paragraphs }
    }

    /// In the fewest lines of at most `limit`, or of its widest atom, and those as even as can be.
    pub fn broken(&self, limit: f64) -> Broken {
        let atoms = self.paragraphs.iter().flat_map(|paragraph| &paragraph.atoms);
        let limit = atoms.map(|atom| atom.width).fold(limit, f64::max);
        let mut broken = Broken { source: String::new(), width: 0.0, lines: 0, split_words: 0 };
        let mut copied = 0;
        for paragraph in &self.paragraphs {
            let (ends, width) = paragraph.even_lines(limit);
            for joint in ends.iter().map(|&end| &paragraph.atoms[end].joint) {
                broken.source.extend([&self.source[copied..joint.start], paragraph.line_end]);
                broken.split_words += usize::from(joint.is_empty());
                copied = joint.end;
            }
            (broken.width, broken.lines) = (broken.width.max(width), broken.lines + 1 + ends.len());
        }
        broken.source.push_str(&self.source[copied..]);
        broken
    }

    /// If all of it stood in one line.
    pub fn length(&self) -> f64 {
        self.paragraphs.iter().flat_map(|paragraph| &paragraph.atoms).map(|atom| atom.width).sum()
    }
}

impl Paragraph {
    /// The atoms after which a line ends, and the width of the widest line.
    fn even_lines(&self, limit: f64) -> (Vec<usize>, f64) {
        let mut best = self.lines(limit, limit);
        while !best.0.is_empty() {
            let narrower = self.lines(best.1 - 0.01, limit);
            if narrower.0.len() > best.0.len() || narrower.1 >= best.1 {
                break;
            }
            best = narrower;
        }
        best
    }

    /// Fills lines up to `width`, and splits only the words that are wider than `limit`.
    fn lines(&self, width: f64, limit: f64) -> (Vec<usize>, f64) {
        let (mut ends, mut widest, mut line, mut index) = (Vec::new(), 0.0, 0.0, 0);
        for word in self.atoms.split_inclusive(|atom| !atom.joint.is_empty()) {
            let is_whole = word.iter().map(|atom| atom.width).sum::<f64>() <= limit;
            for part in word.chunks(if is_whole { word.len() } else { 1 }) {
                let length: f64 = part.iter().map(|atom| atom.width).sum();
                if line > 0.0 && line + length > width {
                    ends.push(index - 1);
                    line = 0.0;
                }
                (line, index) = (line + length, index + part.len());
                widest = f64::max(widest, line);
            }
        }
        (ends, widest)
    }
}

/// `units` are the characters and escapes of one line, each with its offset. An atom's width includes its space.
fn atoms(units: &[(usize, &str)], is_monospaced: bool) -> Vec<Atom> {
    let plain: String = units.iter().map(|&(_, unit)| unit).collect();
    let first = units.first().map_or(0, |&(start, _)| start);
    let allowed: Vec<_> = unicode_linebreak::linebreaks(&plain).map(|(offset, _)| first + offset).collect();
    let is_space = |index: usize| units[index].1 == " ";
    let is_digit = |unit: &str| unit.starts_with(|character: char| character.is_ascii_digit());
    let last_printed = (0..units.len()).rfind(|&index| !is_space(index)).unwrap_or(0);
    let (mut atoms, mut width, mut printed) = (Vec::new(), 0.0, 0);
    for (index, &(start, unit)) in units.iter().enumerate() {
        width += if is_monospaced { 0.6 * unit.width() as f64 } else { proportional_width(unit) };
        printed += usize::from(!is_space(index) && !MARKS.contains(&unit));
        let end = start + unit.len();
        let Some(&(_, next)) = units.get(index + 1).filter(|_| index < last_printed && printed > 0) else { continue };
        let joint = if is_space(index) {
            // A sign that stands alone stays at the end of its line.
            let word = units[index + 1..].iter().map(|&(_, unit)| unit).take_while(|&unit| unit != " ");
            let is_sign = word.take(LEAST_PART + 1).all(|unit| !unit.starts_with(char::is_alphanumeric));
            (!is_sign).then_some(start..end)
        } else if MARKS.contains(&unit) {
            let rest = units[index + 1..].iter().take(LEAST_PART).take_while(|&&(_, unit)| unit != " ").count();
            let is_in_number = unit != "_" && is_digit(next) && is_digit(units[index - 1].1);
            let begins_word = next.starts_with(char::is_alphanumeric);
            (printed.min(rest) >= LEAST_PART && begins_word && !is_in_number).then_some(end..end)
        } else {
            // Chinese and Japanese are written without spaces, and break between most characters.
            let is_wide = |unit: &str| !unit.is_ascii() && unit.width() > 1;
            (is_wide(unit) && is_wide(next) && allowed.binary_search(&end).is_ok()).then_some(end..end)
        };
        if let Some(joint) = joint {
            atoms.push(Atom { width, joint });
            (width, printed) = (0.0, 0);
        }
    }
    atoms.push(Atom { width, joint: 0..0 });
    atoms
}

/// Roughly, in any common font. dot's measure of the whole label scales it.
fn proportional_width(unit: &str) -> f64 {
    match unit.chars().next_back().unwrap_or(' ') {
        ' ' | 'i' | 'j' | 'l' | 'f' | 't' | 'r' | 'I' | '.' | ',' | ':' | ';' | '/' | '-' | '(' | ')' | '\'' => 0.31,
        'm' | 'w' | 'M' | 'W' | '@' => 0.82,
        'A'..='Z' => 0.68,
        _ => 0.52 * unit.trim_start_matches('\\').width().max(1) as f64,
    }
}
