//! The graph to fit, and all that is known of it whichever way the layers run.

use super::estimate::Flow;
use super::reference::Reference;
use super::rules::Rules;
use crate::dot::Graph;
use crate::graphviz::Axis;
use crate::layering::Ratio;
use crate::search::Topology;
use crate::settings::Settings;
use crate::translate::Translation;

#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub graph: &'a Graph<'a>,
    pub translation: &'a Translation,
    pub topology: &'a Topology,
    pub settings: &'a Settings,
    pub reference: &'a Reference<'a>,
    pub flow: &'a Flow,
    pub rules: &'a Rules,
    /// The author's direction.
    pub axis: Axis,
    /// The page's shape, as dot's drawing lies on it.
    pub ratio: Ratio,
}
