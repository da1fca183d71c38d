//! Makes `man/qlayer.1` from `man/qlayer.1.in` and the flags. It is a test, so that no build needs it.

use super::flags::Flags;
use clap::CommandFactory;
use std::fs;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/man/qlayer.1");
const TEMPLATE: &str = include_str!("../../man/qlayer.1.in");
const UPDATE: &str = "UPDATE_MAN=1 cargo test --release --lib man_page";
/// `mandoc -T lint` objects to longer lines of text.
const LINE_WIDTH: usize = 78;

#[test]
fn the_committed_page_is_up_to_date() {
    let page = page();
    if std::env::var_os("UPDATE_MAN").is_some() {
        fs::write(PAGE, &page).unwrap();
    }
    assert!(fs::read_to_string(PAGE).is_ok_and(|committed| committed == page), "man/qlayer.1 is stale; run: {UPDATE}");
}

fn page() -> String {
    // clap_mangen would leave out the help of a flag that `-h` hides.
    let command = Flags::command().mut_args(|flag| flag.hide_short_help(false));
    let mut options = Vec::new();
    clap_mangen::Man::new(command).render_options_section(&mut options).unwrap();
    let body = TEMPLATE.replace("@OPTIONS@\n", &tidied(str::from_utf8(&options).unwrap()));
    format!(".\\\" Made from qlayer.1.in and the flags by: {UPDATE}\n{body}")
}

/// The same roff in the form that mandoc's lint asks for: no blank lines, doubled breaks or long lines.
fn tidied(roff: &str) -> String {
    let roff = roff.replace("\n\n.br\n", "\n.br\n").replace(".br\n.br\n", ".IP\n").replace("\n\n", "\n.IP\n");
    let mut lines = Vec::new();
    let mut is_tag = false;
    for line in roff.lines() {
        if is_tag || line.starts_with('.') {
            lines.push(line.to_owned());
        } else {
            lines.extend(wrapped(line));
        }
        is_tag = line == ".TP";
    }
    lines.join("\n") + "\n"
}

fn wrapped(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= LINE_WIDTH => *line += &format!(" {word}"),
            // At the start of a line, a word like `.lp` would be a request.
            _ if word.starts_with('.') => lines.push(format!("\\&{word}")),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
