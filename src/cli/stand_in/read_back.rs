//! The formats that programs read back. They get the fitted layout, on the graph as it was written.

use crate::dot;
use crate::graphviz::{Failure, Finished};
use crate::text::with_lf;
use std::ffi::OsString;

/// How a format is made from a layout that is there already.
pub struct ReadBack<'a> {
    /// The form of DOT that holds all that it shows.
    laid_out_as: &'a str,
    /// The format that prints such a graph without laying it out again.
    pub printed_as: &'a str,
}

impl<'a> ReadBack<'a> {
    pub fn of(format: &'a str) -> Option<Self> {
        let name = format.split(':').next()?;
        let (laid_out_as, printed_as) = match name {
            "dot" | "gv" => ("dot", "canon"),
            "xdot" | "xdot1.2" | "xdot1.4" => (name, "canon"),
            "json0" => ("dot", "dot_json"),
            "json" => ("xdot", "xdot_json"),
            "plain" | "plain-ext" => ("dot", name),
            _ => return None,
        };
        Some(Self { laid_out_as, printed_as })
    }

    /// The text to be printed, and what dot said as it laid the graph out. Each text is one graph.
    pub fn lay_out(
        &self,
        [given, fitted]: [&[u8]; 2],
        run: impl FnOnce(OsString, &[u8]) -> Result<Finished, Failure>,
    ) -> Result<(Vec<u8>, Vec<u8>), String> {
        let lost = || "its layout cannot be carried over to the graph as it was written".to_owned();
        let numbered = numbered(fitted).ok_or_else(lost)?;
        let drawn = run(format!("-T{}", self.laid_out_as).into(), &numbered).map_err(|failure| failure.to_string())?;
        let text = with_lf(&drawn.stdout);
        let transplant = || {
            let files = [dot::parse(given).ok()?, dot::parse(fitted).ok()?, dot::parse(&text).ok()?];
            let given = dot::resolve(given, &files[0]).ok()?;
            let fitted = dot::resolve(fitted, &files[1]).ok()?;
            let drawn = dot::resolve(&text, &files[2]).ok()?;
            let (given, fitted, drawn) = (given.first()?, fitted.first()?, drawn.first()?);
            let version = drawn.attribute("xdotversion").number().map(|version| format!(" xdotversion={version};"));
            let (version, pinned) = (version.unwrap_or_default(), pinned(drawn));
            // In DOT, a subgraph is to inherit the version without a word; JSON would list it for each.
            let added = match self.printed_as {
                // These need an engine all the same. They show no attribute of the graph, so one can be named there.
                plain if plain.starts_with("plain") => ["", &pinned],
                "canon" => [&version, ""],
                _ => ["", &version],
            };
            dot::transplant([given, fitted, drawn], added)
        };
        Ok((transplant().ok_or_else(lost)?, drawn.stderr.clone()))
    }
}

/// Statements that make dot take a layout as it is. Only a background keeps it from cutting the drawing down to its nodes.
fn pinned(drawn: &dot::Graph) -> String {
    let corners = drawn.attribute("bb").text().replace(',', " ");
    format!(r#"layout=nop2; ratio=""; pack=false; packmode=""; normalize=false; scale=1; _background="L 2 {corners}";"#)
}

fn numbered(text: &[u8]) -> Option<Vec<u8>> {
    dot::numbered(dot::resolve(text, &dot::parse(text).ok()?).ok()?.first()?)
}
