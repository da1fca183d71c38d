//! The choices that a comparison shows.

use crate::{Cap, Fold, Options, Prefer, Rankdir};
use clap::ValueEnum;
use clap::builder::PossibleValue;

/// One picture in each row.
#[derive(Clone, Copy)]
pub struct Variant {
    prefer: Option<Prefer>,
    rankdir: Option<Rankdir>,
    cap: Option<Cap>,
    switch: Option<Switch>,
    fold: Option<Fold>,
    /// It suits few graphs, so it is shown only where it differs from the first.
    pub is_rare: bool,
}

/// A flag, with the option that it sets.
type Switch = (&'static str, fn(&mut Options) -> &mut Option<bool>);

/// With their titles.
const SWITCHES: [(&str, Switch); 3] = [
    ("qlayer, with labels wrapped", ("--wrap", |options| &mut options.wrap)),
    ("qlayer, restyled", ("--restyle", |options| &mut options.restyle)),
    ("qlayer, with dot's own spacing", ("--no-compress", |options| &mut options.no_compress)),
];

impl Variant {
    /// With their titles. `own` are the options that the graph would be fitted with.
    pub fn all(own: &Options) -> Vec<(String, Self)> {
        // Only a flag can take back what the file sets.
        let base = Self {
            prefer: own.prefer.map(|_| Prefer::Clarity),
            rankdir: own.rankdir.map(|_| Rankdir::Keep),
            cap: own.max_reversed.map(|_| Cap::Percent(100.0)),
            switch: None,
            fold: own.fold,
            is_rare: false,
        };
        let capped = |cap| {
            (format!("qlayer, at most {} upward", spelled(cap)), Self { prefer: own.prefer, cap: Some(cap), ..base })
        };
        let mut all = vec![
            ("qlayer, for clarity".into(), base),
            ("qlayer, for size".into(), Self { prefer: Some(Prefer::Size), ..base }),
            ("qlayer, in the other direction if that is better".into(), Self { rankdir: Some(Rankdir::Auto), ..base }),
            capped(Cap::Edges(0)),
            capped(own.max_reversed.filter(|&cap| cap != Cap::Edges(0)).unwrap_or(Cap::Percent(5.0))),
        ];
        // A switch that is on already is on in every picture.
        let unset = SWITCHES.into_iter().filter(|(_, (_, option))| *option(&mut own.clone()) != Some(true));
        let switched = unset.map(|(title, switch)| (title.into(), Self { switch: Some(switch), ..base }));
        all.splice(2..2, switched);
        let (title, fold) = match own.fold {
            Some(Fold::Snake) => ("qlayer, folded in lines", Fold::Lines),
            _ => ("qlayer, folded as a snake", Fold::Snake),
        };
        all.insert(1, (title.into(), Self { fold: Some(fold), is_rare: true, ..base }));
        all
    }

    pub fn applied(self, options: Options) -> Options {
        let mut options =
            Options { prefer: self.prefer, rankdir: self.rankdir, max_reversed: self.cap, fold: self.fold, ..options };
        if let Some((_, option)) = self.switch {
            *option(&mut options) = Some(true);
        }
        options
    }

    pub fn flags(self) -> impl Iterator<Item = String> {
        let name = |value: Option<PossibleValue>| value.map(|value| value.get_name().to_owned());
        let values = [
            ("--prefer", name(self.prefer.and_then(|prefer| prefer.to_possible_value()))),
            ("--rankdir", name(self.rankdir.and_then(|rankdir| rankdir.to_possible_value()))),
            ("--fold", name(self.fold.and_then(|fold| fold.to_possible_value()))),
            ("--max-reversed", self.cap.map(spelled)),
        ];
        values
            .into_iter()
            .filter_map(|(flag, value)| Some([flag.into(), value?]))
            .flatten()
            .chain(self.switch.map(|(flag, _)| flag.into()))
    }
}

fn spelled(cap: Cap) -> String {
    match cap {
        Cap::Edges(edges) => edges.to_string(),
        Cap::Percent(percent) => format!("{percent}%"),
    }
}
