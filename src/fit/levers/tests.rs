//! Tests of the levers that need no dot.
