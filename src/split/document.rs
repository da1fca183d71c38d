//! Makes one document of the fitted pages: an overview first, sheets of one size, and about one size of text.

use super::fitter::{Fitted, Fitter};
use super::rounds::Pages;
use super::survey::Survey;
use super::{names, overview};
use crate::dot;
use crate::error::{Result, Warning};
use crate::page_size::{Medium, PageSize};
use crate::report::{Outcome, Paging, Unmet};
use crate::scaling::Scaling;
use crate::settings::Settings;
use crate::translate::{Frame, Translation};

/// No page has text more than this many times as large as the fullest.
const TEXT_SPREAD: f64 = 1.15;
/// The same for the overview, which has few words.
const OVERVIEW_TEXT: f64 = 1.5;
/// How many of a page's clusters or nodes its line in an outline names.
const TOPICS: usize = 3;

pub fn finish(
    survey: &Survey,
    settings: &Settings,
    fitter: &mut Fitter,
    pages: Pages,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Outcome>> {
    let least_text = pages.fitted.iter().map(|page| page.text_size).fold(f64::INFINITY, f64::min);
    let (mut all, parted) = (Vec::new(), orders_lost(survey, &pages));
    if pages.numbers.first > 1 {
        all.push((fit_overview(survey, settings, fitter, &pages)?, "Overview".into()));
    }
    let contents = |part| names::of_page(survey, part).into_iter().take(TOPICS).collect::<Vec<_>>().join(", ");
    all.extend(pages.fitted.into_iter().zip(pages.parts.iter().map(|part| contents(part))));

    let mut outcomes = Vec::new();
    for (page, (mut fitted, contents)) in (1..).zip(all) {
        let overview = page < pages.numbers.first;
        put_on_sheet(&mut fitted, least_text * if overview { OVERVIEW_TEXT } else { TEXT_SPREAD }, settings)?;
        let mut said: Vec<_> = fitted.warnings.into_iter().map(|warning| warning.message).collect();
        if overview && !settings.aim.is_met_by(fitted.text_size) {
            said.push("the overview has so many pages that its text is smaller than theirs".into());
        }
        for message in said {
            // What holds for the whole graph is said of each page.
            if !warnings.iter().any(|earlier| earlier.message.ends_with(&message)) {
                let message = format!("page {page}: {message}");
                warnings.push(Warning::new(survey.graph.source, survey.graph.range().start, &message));
            }
        }
        let title = names::of_graph(survey);
        fitted.report.paging = Some(Paging { page, pages: pages.numbers.count, overview, contents, title });
        outcomes.push(Outcome { text: Some(fitted.text), report: fitted.report, warning: None, unmet: fitted.unmet });
    }
    outcomes[0].unmet.extend(parted);
    Ok(outcomes)
}

/// The wishes for an order whose first node is on a later page than their second.
fn orders_lost(Survey { graph, .. }: &Survey, pages: &Pages) -> Vec<Unmet> {
    let Ok(translation) = Translation::new(graph, || None) else { return Vec::new() };
    let lost = |edge| {
        let (first, second) = graph.ends(edge);
        (pages.references.part_of[first] > pages.references.part_of[second]).then(|| {
            let [first, second] = [first, second].map(|node| graph.node_name(node));
            Unmet { edge, message: format!("{first} is not drawn before {second}: it is on a later page") }
        })
    };
    graph.edges().filter(|&edge| translation.asks_for_order(graph, edge)).filter_map(lost).collect()
}

/// The fullest that reaches the text size, or else the barest.
fn fit_overview(survey: &Survey, settings: &Settings, fitter: &mut Fitter, pages: &Pages) -> Result<Fitted> {
    let mut fit = |detail| {
        let draft = overview::draft(survey, &pages.parts, &pages.references, pages.numbers, detail);
        fitter.fit_all(&[draft]).map(|mut fitted| fitted.remove(0))
    };
    let [fuller @ .., barest] = overview::DETAILS;
    for detail in fuller {
        let fitted = fit(detail)?;
        if settings.aim.is_met_by(fitted.text_size) {
            return Ok(fitted);
        }
    }
    fit(barest)
}

/// Scales the page so that its text has at most this size, in pixels.
fn put_on_sheet(fitted: &mut Fitted, most_text: f64, settings: &Settings) -> Result<()> {
    let (Some(drawn), Some(placed)) = (&mut fitted.report.drawn, &mut fitted.report.placed) else { return Ok(()) };
    let text = dot::unframed(&fitted.text)?;
    let file = dot::parse(&text)?;
    let graph = &dot::resolve(&text, &file)?[0];
    let most_scale = Frame::on(graph, placed.page).scale(drawn.size_after, placed.page.room());
    let font_size = placed.if_enlarged.unwrap_or(fitted.text_size) / most_scale;
    let scaling = match placed.page.medium {
        // A viewer enlarges each slide to its screen, so all need the same size.
        Medium::Pixels => Scaling::new(PageSize { medium: Medium::Figure, ..placed.page }, settings).as_in_a_document(),
        Medium::Sheet(_) => Scaling::new(placed.page, settings).as_in_a_document(),
        Medium::Figure => Scaling::new(placed.page, settings),
    };
    let scaled = scaling.at_scale(graph, drawn.size_after, fitted.text_size.min(most_text) / font_size);
    placed.text = placed.text.map(|_| font_size * scaled.scale);
    drawn.text_after = placed.text.or(drawn.text_after);
    fitted.text = scaled.text;
    Ok(())
}
