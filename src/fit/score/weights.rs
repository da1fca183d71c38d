//! Every price that decides between pictures. 0.01 is worth about one percent of the size of text that is too small.

// Merit. These weights are fitted to 1,528 model-labelled verdicts on pairs of drawings, and `CROWDING` to 689 more.
// The report's `merit` uses them, so a change here changes what that number means.

/// From legible text on, the logarithm of its size counts for this share only.
pub const ONCE_LEGIBLE: f64 = 0.3;
pub const UPWARD: f64 = 1.45;
pub const SOURCES_NOT_FIRST: f64 = 0.38;
/// Of the logarithms of these three.
pub const EDGE_LENGTH: f64 = 0.23;
pub const DETOUR: f64 = 1.05;
pub const CROSSINGS: f64 = 0.2;
/// Added to the crossings, so that the first few are not priced as a doubling.
pub const FEW_CROSSINGS: f64 = 5.0;
pub const CROWDING: f64 = 1.4;
pub const WRAP: f64 = 0.03;

// Structure: what raters objected to that merit does not see. These are set by looking at the pictures that they tip.
// The first three count for more where dot's own drawing shows its structure.

/// Even one turned edge makes a reader doubt the direction, so their logarithm has a price, and their share another.
pub const TURNED: f64 = 0.1;
pub const TURNED_SHARE: f64 = 1.0;
/// Annealed layers follow no pattern that a reader knows.
pub const ANNEALED: f64 = 0.04;
/// The weight of those three, by the size in pixels of the text in dot's own drawing. Raters mostly forgave turned edges
/// at 2 px, and seldom from 6 px on.
pub const STRUCTURE_BY_TEXT: [(f64, f64); 2] = [(1.95, 0.15), (6.3, 1.6)];
/// A sequence they wanted in order however small it was.
pub const STRUCTURE_OF_A_SEQUENCE: f64 = 0.7;
/// A factor on that weight, by the edges for each node: a dense graph has little structure to lose.
pub const STRUCTURE_BY_DENSITY: [(f64, f64); 2] = [(1.6, 1.0), (2.3, 0.3)];
/// Longer edges in a drawing that was tidy: its text had `TIDY_TEXT` pixels, and at most `TIDY_CROSSINGS` of its edges crossed.
pub const STRETCHED: f64 = 0.1;
pub const TIDY_TEXT: f64 = 4.4;
pub const TIDY_CROSSINGS: f64 = 0.1;
/// Any new layers: the author knows dot's.
pub const REARRANGED: f64 = 0.03;
/// Edges in one line cannot be told apart.
pub const MERGED: f64 = 3.5;
/// Numbered steps that leave their list say something else.
pub const MISPLACED: f64 = 0.6;
/// A reader takes what comes first for the start.
pub const ASIDE_FIRST: f64 = 0.15;
/// Twins on many layers stretch their cluster's box.
pub const SCATTERED: f64 = 0.6;
/// A cluster with holes in it, and clusters whose tops are out of line, show at any size.
pub const HOLLOW: f64 = 0.2;
pub const STAIRCASE: f64 = 0.15;
/// Raters liked clusters that are set as blocks better than all those measures say.
pub const BLOCKS: f64 = -0.1;
/// Boxes keep a picture's structure evident however tight it is, so raters went more by the size of its text.
pub const BOXED_TEXT: f64 = 0.4;
/// Branches that are alike should be drawn alike.
pub const UNEQUAL_BRANCHES: f64 = 0.5;

// Folds.

/// Raters liked a flow in columns better than merit says. With `n` extra edges at the cuts, it is divided by
/// `1 + FOLD_SPOILED * n`.
pub const FOLD: f64 = -0.15;
pub const FOLD_SPOILED: f64 = 0.5;
/// Each parts a fork from its join, or a branch from its step.
pub const EXTRA_CUT_EDGE: f64 = 0.06;
/// One that goes around the next column counts as so many of those.
pub const ROUNDABOUT: f64 = 2.0;
/// Columns of unequal length look unfinished.
pub const RAGGED: f64 = 0.15;
/// Gives back a part of `UPWARD`, for edges that lead on to the next column below its top.
pub const UPWARD_TO_NEXT_COLUMN: f64 = -0.8;
/// A gap between columns that is wider than `WIDE_GAP` of the page parts the flow in two.
pub const GAP: f64 = 2.0;
pub const WIDE_GAP: f64 = 0.15;

// The page.

/// Whoever gives a ratio asks for that shape, even of a flow so short that its text is large anyway. This is the price
/// of an empty page, by the scale that the flow would have if it filled the page.
pub const SHAPE: [(f64, f64); 2] = [(0.5, 0.0), (1.0, 0.9)];
/// A page of which only the shape is known may be smaller than it is taken to be, so legible text has more to gain.
pub const BEYOND_LEGIBLE: f64 = 0.2;
/// On a real page, text that can be read comes first. Below half of the size that is aimed at, none is read anyway.
pub const TOO_SMALL: f64 = 2.0;
/// Of the logarithm of a picture's length in a column.
pub const SCROLLING: f64 = 0.1;

// Under either preference.

/// The author has the last word, but for `--min-text`.
pub const UNMET_WISH: f64 = 1.5;
/// Where the author has said where to cut, further cuts have to gain about a half in text that is too small.
pub const UNWISHED_CUTS: f64 = 0.45;
/// Text that reaches the aim is worth a little more than text just below it. With `--min-text`, it is worth anything.
pub const MISSES_AIM: f64 = 0.05;
pub const MISSES_LIMIT: f64 = 2.0;
/// Under `--prefer size`, a tenth of the edges pointing upward has to gain 12% of zoom.
pub const UPWARD_FOR_SIZE: f64 = 1.18;
/// Keeps heavy edges short where nothing else tells two layerings apart.
pub const SPAN: f64 = 0.015;
/// dot's time grows steeply with its nodes and dummies. Beyond `QUICK_LAYOUT_SIZE` of them, and beyond `LAYOUT_GROWTH`
/// times those of its own layers, each further share costs this much. Without dot, its own layers are a guess.
pub const SLOW_LAYOUT: f64 = 2.0;
pub const QUICK_LAYOUT_SIZE: f64 = 2500.0;
pub const LAYOUT_GROWTH: f64 = 1.15;
pub const LAYOUT_GROWTH_BY_GUESS: f64 = 1.5;

// Styles: each change has to gain this much, so that none is made for nothing.

pub const GAP_STEP: f64 = 0.003;
pub const SNUG_SIDE: f64 = 0.005;
pub const COMPRESSED: f64 = 0.01;
/// dot untangles the inside of a cluster less well.
pub const ENCLOSED: f64 = 0.02;
/// For one more line in every label.
pub const LINE_BREAK: f64 = 0.04;
/// The author chose the direction.
pub const OTHER_DIRECTION: f64 = 0.07;
/// No measure sees a straight line, so these two keep one unless the drawing is worse for it.
pub const DRIFTING_COLUMNS: f64 = 0.05;
pub const STRAIGHT_PATH: f64 = -0.03;

// The verdict: whether a picture is worth giving up dot's own.

/// A changed picture is no longer the one that its author knows.
pub const LEAST_GAIN: f64 = 0.02;
/// Of drawings with less merit than this, raters preferred only half to dot's own.
pub const CLEAR_MERIT: f64 = 1.1;
/// A drawing that keeps dot's structure risks little, and needs only this zoom.
pub const SAFE_ZOOM: f64 = 1.1;
/// A clean fold with this zoom has the shape that was asked for, and is taken whatever its merit.
pub const FOLD_ZOOM: f64 = 1.5;
/// On a real page only legibility is a reason for a change, so the text has to grow.
pub const LEAST_ZOOM_ON_A_PAGE: f64 = 1.05;

// `--like`: the distance from the previous picture.

/// If all nodes have moved, or swapped places with a neighbour, or are a whole side of the picture from their places.
pub const MOVED: f64 = 0.5;
/// A picture is lost to its reader if more than this share of its nodes moved.
pub const LOST_SHARE: f64 = 0.25;
/// If all nodes have another size.
pub const RESIZED: f64 = 0.15;
/// A lost picture costs this, which is therefore what a fresh fit has to gain. One edge's share is added: in a
/// small graph, a single awkward edge weighs more in the cost than a reader minds it.
pub const STARTING_AFRESH: f64 = 0.45;
/// With `--afresh never`: more than any picture gains.
pub const NEVER_AFRESH: f64 = 10.0;
