//! Points, sizes and directions on dot's page. Lengths are in points, and y grows upward.

pub type Point = (f64, f64);

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
pub struct Size {
    pub width: f64,
    pub height: f64,
}

/// The direction in which layers follow each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Axis {
    #[default]
    Down,
    Up,
    Right,
    Left,
}

/// A box on the page: its least and its greatest corner.
pub type Rectangle = [Point; 2];

impl Size {
    pub fn of([low, high]: Rectangle) -> Self {
        Self { width: high.0 - low.0, height: high.1 - low.1 }
    }

    pub fn turned_if(self, turn: bool) -> Self {
        if turn { Self { width: self.height, height: self.width } } else { self }
    }
}

impl Axis {
    pub fn from_rankdir(rankdir: &str) -> Self {
        match rankdir {
            "BT" => Self::Up,
            "LR" => Self::Right,
            "RL" => Self::Left,
            _ => Self::Down,
        }
    }

    pub fn rankdir(self) -> &'static str {
        match self {
            Self::Down => "TB",
            Self::Up => "BT",
            Self::Right => "LR",
            Self::Left => "RL",
        }
    }

    /// The axis at right angles that runs with the reading, or against it, as this one does.
    pub fn turned(self) -> Self {
        match self {
            Self::Down => Self::Right,
            Self::Right => Self::Down,
            Self::Up => Self::Left,
            Self::Left => Self::Up,
        }
    }

    /// A point of dot's as (across, depth): as it would lie if layers ran down and were read from the left.
    pub fn upright(self, (x, y): Point) -> Point {
        match self {
            Self::Down => (x, -y),
            Self::Up => (x, y),
            Self::Right => (-y, x),
            Self::Left => (-y, -x),
        }
    }

    pub fn is_horizontal(self) -> bool {
        matches!(self, Self::Right | Self::Left)
    }
}

pub fn distance(a: Point, b: Point) -> f64 {
    (a.0 - b.0).hypot(a.1 - b.1)
}

pub fn middle([low, high]: Rectangle) -> Point {
    ((low.0 + high.0) / 2.0, (low.1 + high.1) / 2.0)
}

/// The least box around the points, if there are any.
pub fn around(points: impl Iterator<Item = Point>) -> Option<Rectangle> {
    let join = |[a, b]: Rectangle, [c, d]: Rectangle| [(a.0.min(c.0), a.1.min(c.1)), (b.0.max(d.0), b.1.max(d.1))];
    points.map(|point| [point; 2]).reduce(join)
}
