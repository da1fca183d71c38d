//! Tests through the real binary and the real dot. They are one program, so that it is linked once.

mod compare;
mod dot_trouble;
mod fidelity;
mod files;
mod fitting;
mod grammar;
mod hosts;
mod input;
mod installer;
mod labels;
mod manual;
mod merit;
mod page;
mod picture;
mod problems;
mod reading;
mod recipes;
mod rendering;
mod rerun;
mod restyle;
mod run;
mod settings;
mod spacing;
mod stand_in;
mod svg;
mod terminal;
