//! What would give larger text. A flag or a cause is named only after a trial, or a sum, has shown the gain.

use crate::dot::{self, Edit, Graph};
use crate::options::{Effort, Options, Prefer};
use crate::page_size::{PageSize, TextSize};
use crate::report::Placed;
use crate::settings::{Aim, LEGIBLE, Mode, Settings};
use crate::translate::implied_edges;
use std::cell::LazyCell;

/// A change is worth naming if it enlarges the text by this factor.
const WORTH_NAMING: f64 = 1.1;
/// A graph is dense if this share of its edges follow from others.
const DENSE: f64 = 0.2;

pub struct Adviser<'a> {
    pub graph: &'a Graph<'a>,
    /// With the graph's own attributes in them.
    pub options: &'a Options,
    pub settings: &'a Settings,
}

impl Adviser<'_> {
    /// `text` is the size that it has now, in pixels.
    pub fn advice(&self, placed: &Placed, text: f64) -> Vec<String> {
        let (page, aim) = (placed.page, self.settings.aim);
        let mut advice = Vec::new();
        if placed.without_own_size.zip(placed.if_enlarged).is_some_and(|(free, bound)| free > WORTH_NAMING * bound) {
            advice.push("the graph's own size is in the way of a larger picture".into());
        }
        if let Some(most) = placed.if_enlarged.filter(|&most| !aim.is_limit && most >= LEGIBLE.max(WORTH_NAMING * text))
        {
            let size = page.spell_text_at_least(most.min(aim.pixels)).replace(' ', "");
            advice.push(format!("the font is small, and --min-text {size} enlarges the picture"));
        } else if placed.is_measured && matches!(self.settings.mode, Mode::Fit) {
            // A host waits for a stand-in, and nobody for the advice in its log.
            advice.extend((aim.is_limit && !self.settings.stands_in).then(|| self.flags(page, text)).flatten());
            advice.extend(self.causes(page, text));
            advice.extend(self.density());
        }
        advice
    }

    /// A size up to `text` that is met when it is asked for. A search for a lower limit takes another course, and may end lower.
    pub fn size_to_ask_for(&self, page: PageSize, mut text: f64) -> f64 {
        while let Ok(size) = page.spell_text_at_least(text).parse::<TextSize>() {
            let options = Options { min_text: Some(size), ..self.options.clone() };
            match trial(&self.graph.source[self.graph.range()], options) {
                Some(reached) if !Aim { pixels: size.pixels, ..self.settings.aim }.is_met_by(reached) => text = reached,
                _ => break,
            }
        }
        text
    }

    /// The mildest flags that reach the aim. Failing that, those that come nearest, and a page that does.
    fn flags(&self, page: PageSize, text: f64) -> Option<String> {
        let (aim, source) = (self.settings.aim, &self.graph.source[self.graph.range()]);
        let gives = |flags: &str, size: f64| format!("{flags} gives {}", page.spell_text(size));
        let mut nearest: Option<(&str, f64)> = None;
        for (flags, restyle, size) in
            [("--prefer size", false, true), ("--restyle", true, false), ("--restyle --prefer size", true, true)]
        {
            if restyle && self.settings.restyle || size && self.settings.prefer == Prefer::Size {
                continue;
            }
            let restyle = restyle.then_some(true).or(self.options.restyle);
            let prefer = size.then_some(Prefer::Size).or(self.options.prefer);
            match trial(source, Options { restyle, prefer, ..self.options.clone() }) {
                Some(size) if aim.is_met_by(size) => return Some(gives(flags, size)),
                Some(size) if size > WORTH_NAMING * nearest.map_or(text, |best| best.1) => {
                    nearest = Some((flags, size))
                }
                _ => {}
            }
        }
        let larger = page.larger(aim.pixels / text).into_iter().find_map(|page| {
            let size = trial(source, Options { page: Some(page), ..self.options.clone() })?;
            aim.is_met_by(size).then(|| gives(&format!("--page {}", page.argument()), size))
        });
        let nearest = nearest.map(|(flags, size)| gives(flags, size));
        nearest.into_iter().chain(larger).reduce(|first, second| format!("{first}, and {second}"))
    }

    /// The author's attributes without which the text is larger. `--restyle` overrules all but the first.
    fn causes(&self, page: PageSize, text: f64) -> Vec<String> {
        let kinds: [&[&str]; 3] = [&["ordering"], &["minlen"], &["nodesep", "ranksep"]];
        let quick =
            |source: &[u8]| trial(source, Options { effort: Some(Effort::Fast), like: None, ..self.options.clone() });
        // A quick fit may be luckier than the real one, with or without the attribute.
        let control = LazyCell::new(|| quick(&self.graph.source[self.graph.range()]).unwrap_or(text));
        let cause = |keys: &&[&str]| {
            let (source, named) = self.without(keys)?;
            let size = quick(&source).filter(|&size| size > WORTH_NAMING * text && size > WORTH_NAMING * *control)?;
            Some(format!("without the graph's own {named} it has about {}", page.spell_text(size)))
        };
        kinds.iter().take(if self.settings.restyle { 1 } else { kinds.len() }).filter_map(cause).collect()
    }

    /// The graph's text with these attributes under other names, and those of them that it has. `None` if it has none.
    fn without(&self, keys: &[&str]) -> Option<(Vec<u8>, String)> {
        let source = self.graph.source;
        let mut usages = self.graph.attributes_starting("");
        usages.retain(|usage| keys.contains(&&*usage.key));
        let named: Vec<_> = keys.iter().copied().filter(|key| usages.iter().any(|usage| usage.key == *key)).collect();
        let first_letter = |offset: usize| offset + usize::from(!source[offset].is_ascii_alphabetic());
        let edits = usages.iter().map(|usage| Edit::insert(first_letter(usage.offset), b"_".to_vec())).collect();
        (!named.is_empty()).then(|| (dot::splice(source, self.graph.range(), edits), named.join(" and ")))
    }

    fn density(&self) -> Option<String> {
        let (implied, all) = (implied_edges(self.graph), self.graph.edge_count());
        let bound = if implied.is_exact { "" } else { "at least " };
        (implied.count as f64 >= DENSE * all.max(1) as f64)
            .then(|| format!("tred would drop {bound}{} of the {all} edges, which follow from others", implied.count))
    }
}

/// The size of the text if this one graph is fitted with these options. It has the presets in it already.
fn trial(source: &[u8], options: Options) -> Option<f64> {
    let filtered = super::run(source, &Options { is_trial: true, presets: Vec::new(), ..options }, None).ok()?;
    filtered.reports.first()?.placed?.text
}
