//! A report as one line for people: in `-v`, and in the stand-in's log.

use super::{Drawn, Layered, Likeness, Report, Status};
use crate::layering::to_digits;
use crate::page_size::PageSize;
use std::fmt;

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Layered { status, width, height, reversed, length, objective, bound, zoom, .. } = self.layered;
        let (mut parts, page) = (Vec::new(), self.placed.map(|placed| placed.page));
        parts.extend(self.paging.iter().map(|own| format!("page {} of {}", own.page, own.pages)));
        match &self.drawn {
            _ if status == Status::Unchanged => {
                parts.push(format!("left unchanged: {}", self.note().unwrap_or_default()));
                parts.extend(self.text_size());
            }
            Some(drawn) => parts.extend([drawn.deeds.join(", "), drawn.gain(zoom.unwrap_or(1.0), page), drawn.price()]),
            None => {
                let json = serde_json::to_value(self).map_err(|_| fmt::Error)?;
                let [problem, status] = ["problem", "status"].map(|key| json[key].as_str().unwrap_or_default());
                let [objective, bound] = [objective, bound].map(|value| rounded(value.unwrap_or_default()));
                parts.push(format!(
                    "{problem} {status}: width {width}, height {height}, reversed {reversed}, length {length}, \
                     objective {objective}, bound {bound}"
                ));
                parts.extend(self.text_size());
            }
        }
        parts.extend(self.like.iter().map(Likeness::to_string));
        parts.extend(self.note().filter(|_| status != Status::Unchanged).map(String::from));
        let separator = if self.problem.is_some() { "," } else { ";" };
        write!(f, "{}{separator} {:.2} s", parts.join("; "), self.seconds)
    }
}

impl Report {
    fn text_size(&self) -> Option<String> {
        let placed = self.placed?;
        let scaled = if placed.is_scaled { "scaled for the page, " } else { "" };
        Some(format!("{scaled}its text has {}", placed.page.spell_text(placed.text?)))
    }
}

impl Drawn {
    fn gain(&self, zoom: f64, page: Option<PageSize>) -> String {
        let estimated = if self.measured { "" } else { ", by estimate" };
        match page.zip(self.text_before.zip(self.text_after)) {
            Some((page, (before, after))) => {
                let [before, after] = [before, after].map(|size| page.spell_text(size));
                format!("text from {} to {after}{estimated}", before.trim_end_matches(|c: char| !c.is_ascii_digit()))
            }
            None => format!("text {zoom:.2} times as large{estimated}"),
        }
    }

    fn price(&self) -> String {
        let change = |before: usize, after: usize, one: &str, many: &str| {
            let now = match after {
                0 => format!("no {one}"),
                1 => format!("1 {one}"),
                _ => format!("{after} {many}"),
            };
            if before == after || before == 0 { now } else { format!("{now} (dot has {before})") }
        };
        let way = match self.rankdir {
            "TB" => "upward",
            "LR" => "leftward",
            "RL" => "rightward",
            _ => "downward",
        };
        let edges = change(self.upward_before, self.upward_after, &format!("edge {way}"), &format!("edges {way}"));
        match self.crossings_before.zip(self.crossings_after).filter(|&crossings| crossings != (0, 0)) {
            Some((before, after)) => format!("{edges}, {}", change(before, after, "crossing", "crossings")),
            None => edges,
        }
    }
}

impl fmt::Display for Likeness {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.afresh {
            Some(reason) => write!(f, "started afresh, since {reason}")?,
            None => write!(f, "like the earlier picture")?,
        }
        self.moved.map_or(Ok(()), |moved| write!(f, ": {moved} of {} nodes moved", self.matched))
    }
}

pub fn rounded(value: f64) -> f64 {
    if value.abs() < 1.0 { to_digits(value, 3) } else { (value * 1000.0).round() / 1000.0 }
}
