//! The cases that each method has proven by each time, as SVG.

use crate::{Case, METHODS};

const COLOURS: [&str; 4] = ["#d55e00", "#e69f00", "#0072b2", "#009e73"];
const EARLIEST: f64 = 0.003;
const LEFT: f64 = 50.0;
const RIGHT: f64 = 500.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 290.0;

pub fn proven_over_time(cases: &[Case], time_limit: f64) -> String {
    let latest = time_limit.max(10.0 * EARLIEST);
    let x = |seconds: f64| {
        LEFT + (RIGHT - LEFT) * (seconds.clamp(EARLIEST, latest) / EARLIEST).ln() / (latest / EARLIEST).ln()
    };
    let y = |count: usize| BOTTOM - (BOTTOM - TOP) * count as f64 / cases.len().max(1) as f64;
    let label = |x: f64, y: f64, anchor: &str, colour: &str, text: &str| {
        format!("<text x='{x:.0}' y='{y:.0}' text-anchor='{anchor}' fill='{colour}'>{text}</text>\n")
    };
    let mut svg = String::from(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 640 335' width='640' font-family='sans-serif' font-size='12'>\n",
    );
    svg += "<rect width='640' height='335' fill='white'/>\n";
    for seconds in (-2..5).map(|power| 10f64.powi(power)).filter(|&seconds| seconds <= latest) {
        svg += &format!("<path d='M{:.0} {TOP}V{BOTTOM}' stroke='#ddd'/>\n", x(seconds));
        svg += &label(x(seconds), BOTTOM + 16.0, "middle", "black", &seconds.to_string());
    }
    for count in (0..=4).map(|quarter| cases.len() * quarter / 4) {
        svg += &format!("<path d='M{LEFT} {:.0}H{RIGHT}' stroke='#ddd'/>\n", y(count));
        svg += &label(LEFT - 6.0, y(count) + 4.0, "end", "black", &count.to_string());
    }
    svg += &label(
        f64::midpoint(LEFT, RIGHT),
        BOTTOM + 36.0,
        "middle",
        "black",
        &format!("cases proven, of {}, by seconds", cases.len()),
    );
    for (method, ((name, _), colour)) in METHODS.iter().zip(COLOURS).enumerate() {
        let mut times: Vec<f64> = cases
            .iter()
            .map(|case| &case[method])
            .filter(|record| record.proven)
            .map(|record| record.seconds)
            .collect();
        times.sort_by(f64::total_cmp);
        let steps: String =
            times.iter().zip(1..).map(|(&seconds, count)| format!("H{:.1}V{:.1}", x(seconds), y(count))).collect();
        svg += &format!("<path d='M{LEFT} {BOTTOM}{steps}H{RIGHT}' fill='none' stroke='{colour}' stroke-width='2'/>\n");
        svg += &label(
            RIGHT + 12.0,
            TOP + 10.0 + 18.0 * method as f64,
            "start",
            colour,
            &format!("{name}: {}", times.len()),
        );
    }
    svg + "</svg>\n"
}
