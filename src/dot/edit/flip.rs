//! The attributes that make an edge look the same when it is written the other way round.

use crate::dot::read::graph::{Attributes, Key};
use crate::dot::read::value::{Value, can_quote, replace_escapes};

const END_PAIRS: [(&str, &str); 10] = [
    ("arrowtail", "arrowhead"),
    ("ltail", "lhead"),
    ("sametail", "samehead"),
    ("tailport", "headport"),
    ("tailclip", "headclip"),
    ("taillabel", "headlabel"),
    ("tailURL", "headURL"),
    ("tailhref", "headhref"),
    ("tailtarget", "headtarget"),
    ("tailtooltip", "headtooltip"),
];

/// The attributes in which dot expands `\T`, `\H` and `\E` end in one of these.
const TEXT_ENDINGS: [&str; 6] = ["label", "tooltip", "URL", "href", "target", "id"];

pub fn get<'a>(attributes: &Attributes<'a>, key: &str) -> Value<'a> {
    attributes.get(key.as_bytes()).cloned().unwrap_or_default()
}

pub fn set<'a>(attributes: &mut Attributes<'a>, key: &'static str, value: impl Into<Vec<u8>>) {
    attributes.insert(key.as_bytes().into(), Value::plain(value.into()));
}

/// `None` if no attributes give the same look. Stored files are turned back with this, so what it returns
/// must not change: a further reason not to turn an edge belongs in `turnable`.
pub fn flipped<'a>(attributes: &Attributes<'a>, directed: bool) -> Option<Attributes<'a>> {
    let dir = get(attributes, "dir");
    let dir = match &*dir.bytes {
        b"" if directed => "back",
        b"" => "",
        b"forward" => "back",
        b"back" => "forward",
        b"both" => "both",
        b"none" => "none",
        _ => return None,
    };
    let name = edge_name(attributes, directed);
    let mut other = Attributes::new();
    for (key, value) in attributes {
        let swapped = swap_escapes(value, &name)?;
        // Where dot expands no escapes, they can neither stay nor change without a doubt.
        if !TEXT_ENDINGS.iter().any(|ending| key.ends_with(ending.as_bytes()))
            && (swapped != *value || key.ends_with(b"port") && value.bytes.contains(&b'\\'))
        {
            return None;
        }
        other.insert(other_end(key), swapped);
    }
    set(&mut other, "dir", dir);
    let colours = get(attributes, "color");
    if colours.bytes.contains(&b':') {
        set(&mut other, "color", reverse_colours(&colours.text(), !matches!(dir, "" | "none"))?);
    }
    other.iter().all(|(key, value)| can_quote(key) && (value.html || can_quote(&value.bytes))).then_some(other)
}

fn other_end<'a>(key: &Key<'a>) -> Key<'a> {
    let mut pairs = END_PAIRS.iter().flat_map(|&(tail, head)| [(tail, head), (head, tail)]);
    pairs.find(|(end, _)| end.as_bytes() == &**key).map_or_else(|| key.clone(), |(_, other)| other.as_bytes().into())
}

/// What `\E` stands for, in the escapes of the flipped edge.
fn edge_name(attributes: &Attributes, directed: bool) -> Vec<u8> {
    let port = |key| {
        let port = get(attributes, key);
        let shown = port.bytes.splitn(2, |&byte| byte == b':').last().unwrap_or_default();
        if shown.is_empty() { Vec::new() } else { [b":", shown].concat() }
    };
    let operator: &[u8] = if directed { b"->" } else { b"--" };
    [b"\\H", &port("tailport")[..], operator, b"\\T", &port("headport")].concat()
}

fn swap_escapes<'a>(value: &Value<'a>, name: &[u8]) -> Option<Value<'a>> {
    if !value.bytes.contains(&b'\\') {
        return Some(value.clone());
    }
    // An HTML string has no place for the `>` of a spelled-out name.
    if value.html && value.bytes.windows(2).any(|pair| pair == b"\\E") {
        return None;
    }
    let swap = |escaped| match escaped {
        b'T' => Some(b"\\H".to_vec()),
        b'H' => Some(b"\\T".to_vec()),
        b'E' => Some(name.to_vec()),
        _ => None,
    };
    Some(Value { bytes: replace_escapes(&value.bytes, swap).into(), html: value.html })
}

fn reverse_colours(list: &str, has_arrow: bool) -> Option<String> {
    let mut colours: Vec<String> = list.split(':').map(String::from).collect();
    let share = |colour: &String| colour.split_once(';').map_or(Some(0.0), |(_, share)| share.parse::<f64>().ok());
    let shares: Vec<f64> = colours.iter().map(share).collect::<Option<_>>()?;
    let total: f64 = shares.iter().sum();
    // Of parallel strands, the head's arrow takes the first colour and the tail's the second.
    let arrows_change = !list.contains(';') && has_arrow && colours.len() > 2;
    if arrows_change || !list.is_ascii() || list.contains('\\') || !(0.0..=1.0 + 1e-6).contains(&total) {
        return None;
    }
    // What the shares leave over goes to the last colour, which is about to be the first.
    if shares.iter().all(|&share| share > 0.0) && total < 1.0 - 1e-6 {
        let last = colours.last_mut()?;
        last.truncate(last.find(';')?);
    }
    colours.reverse();
    Some(colours.join(":"))
}
