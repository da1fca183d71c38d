//! Tests through the real binary and the real dot. They are one program, so that it is linked once.

// Some helpers are only for the tests that need Unix.
#![cfg_attr(windows, allow(dead_code))]

mod blocks;
#[cfg(unix)]
mod compare;
#[cfg(unix)]
mod dot_trouble;
mod edge_names;
mod edited;
mod fidelity;
#[cfg(unix)]
mod files;
mod fitting;
mod flows;
mod grammar;
#[cfg(unix)]
mod guide;
#[cfg(unix)]
mod hosts;
mod input;
#[cfg(unix)]
mod installer;
mod labels;
mod library;
mod like;
mod manual;
mod merit;
mod min_text;
mod page;
mod picture;
mod portable;
mod problems;
mod reading;
#[cfg(unix)]
mod recipes;
mod rendering;
mod rerun;
mod restyle;
mod run;
mod settings;
mod shape;
#[cfg(unix)]
mod sheets;
mod spacing;
mod split;
#[cfg(unix)]
mod split_files;
#[cfg(unix)]
mod stand_in;
#[cfg(unix)]
mod stand_in_corners;
mod svg;
#[cfg(unix)]
mod terminal;
mod tightening;
mod wishes;
mod words;
