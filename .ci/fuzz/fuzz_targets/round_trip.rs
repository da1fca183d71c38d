//! Any bytes through the reader, the rewriter and both ways of undoing.
#![no_main]
// The rest of qlayer uses what this target leaves unused.
#![allow(dead_code, unused_imports)]

#[path = "../../../src/dot/mod.rs"]
mod dot;
#[path = "../../../src/error.rs"]
mod error;
#[path = "../../../src/text.rs"]
mod text;

libfuzzer_sys::fuzz_target!(|input: &[u8]| dot::properties::check(input));
