//! Cactus and scatter plots, as SVG that stands alone. Each point names its script on hover.

use maud::{Markup, html};

use super::{duration, printable, summary};
use crate::results::{Record, Results, Verdict};

/// Okabe and Ito's palette, which colour-blind readers can tell apart.
const COLOURS: [&str; 7] =
    ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#555555"];
/// Paul Tol's muted palette, so that a family is not taken for a solver.
const FAMILY_COLOURS: [&str; 9] = [
    "#332288", "#44aa99", "#aa4499", "#999933", "#88ccee", "#882255", "#117733", "#ddcc77",
    "#cc6677",
];
const WRONG_COLOUR: &str = "#c4162a";
const WIDTH: f64 = 520.0;
const LEFT: f64 = 72.0;
const RIGHT: f64 = WIDTH - 28.0;
const TOP: f64 = 44.0;
const BOTTOM: f64 = 404.0;
/// The room beyond the time limit, where a scatter plot puts what is unsolved.
const MARGIN: f64 = 22.0;
const LEGEND_ROW: f64 = 18.0;

pub fn colour(index: usize) -> &'static str {
    COLOURS[index % COLOURS.len()]
}

/// A logarithmic scale from a power of ten to the time limit.
struct TimeAxis {
    least: f64,
    limit: f64,
    start: f64,
    end: f64,
}

impl TimeAxis {
    fn new(results: &Results, start: f64, end: f64) -> Self {
        let limit = results.settings.timeout_seconds;
        let solved = results.records().filter(|record| record.is_solved());
        let least = solved.map(|record| record.wall_seconds).fold(limit / 10.0, f64::min);
        TimeAxis { least: 10_f64.powf(least.max(1e-5).log10().floor()), limit, start, end }
    }

    fn place(&self, seconds: f64) -> f64 {
        let share = (seconds / self.least).ln() / (self.limit / self.least).ln();
        round(self.start + share.clamp(0.0, 1.0) * (self.end - self.start))
    }

    fn ticks(&self) -> Vec<Tick> {
        let powers = std::iter::successors(Some(self.least), |time| Some(time * 10.0));
        let times = powers.take_while(|time| time * 2.5 < self.limit).chain([self.limit]);
        let label = |time: f64| {
            let (amount, unit) = if time < 0.999 { (time * 1e3, "ms") } else { (time, "s") };
            format!("{} {unit}", (amount * 100.0).round() / 100.0)
        };
        times.map(|time| (self.place(time), label(time))).collect()
    }
}

type Tick = (f64, String);

fn round(coordinate: f64) -> f64 {
    (coordinate * 10.0).round() / 10.0
}

struct Figure<'a> {
    title: String,
    x: (&'a str, Vec<Tick>),
    y: (&'a str, Vec<Tick>),
    legend: Vec<(&'static str, String)>,
}

impl Figure<'_> {
    fn draw(&self, marks: &Markup) -> Markup {
        let legend_top = BOTTOM + 62.0;
        let height = legend_top + LEGEND_ROW * self.legend.len().div_ceil(2) as f64;
        let svg = html! {
            svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (WIDTH) " " (height) }
                width=(WIDTH) height=(height) role="img" aria-label=(self.title)
                font-family="system-ui, sans-serif" font-size="12" fill="#24292f" {
                rect width="100%" height="100%" fill="#fff" {}
                text x=(LEFT) y="24" font-size="14" font-weight="600" { (self.title) }
                @for (x, label) in &self.x.1 {
                    line x1=(x) x2=(x) y1=(TOP) y2=(BOTTOM) stroke="#e4e7eb" {}
                    text x=(x) y=(BOTTOM + 17.0) text-anchor="middle" { (label) }
                }
                @for (y, label) in &self.y.1 {
                    line x1=(LEFT) x2=(RIGHT) y1=(y) y2=(y) stroke="#e4e7eb" {}
                    text x=(LEFT - 7.0) y=(y + 4.0) text-anchor="end" { (label) }
                }
                rect x=(LEFT) y=(TOP) width=(RIGHT - LEFT) height=(BOTTOM - TOP) fill="none" stroke="#9aa3ad" {}
                text x=((LEFT + RIGHT) / 2.0) y=(BOTTOM + 37.0) text-anchor="middle" { (self.x.0) }
                text transform={ "translate(16 " ((TOP + BOTTOM) / 2.0) ") rotate(-90)" }
                    text-anchor="middle" { (self.y.0) }
                (marks)
                @for (index, (colour, label)) in self.legend.iter().enumerate() {
                    @let x = LEFT + (index % 2) as f64 * (RIGHT - LEFT) / 2.0;
                    @let y = legend_top + (index / 2) as f64 * LEGEND_ROW;
                    circle cx=(x + 5.0) cy=(y - 4.0) r="5" fill=(colour) {}
                    text x=(x + 16.0) y=(y) { (label) }
                }
            }
        };
        maud::PreEscaped(printable(&svg.0))
    }
}

/// For each solver, the times of its solved scripts in rising order.
pub fn cactus(results: &Results) -> Markup {
    let scripts = results.benchmarks.len().max(1);
    let x = |solved: usize| round(LEFT + (RIGHT - LEFT) * solved as f64 / scripts as f64);
    let y = TimeAxis::new(results, BOTTOM, TOP);
    let steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
    let step = steps.into_iter().find(|step| scripts / step <= 8).unwrap_or(scripts);
    let mut figure = Figure {
        title: format!("Scripts solved, of {}", results.benchmarks.len()),
        x: ("scripts solved", (0..=scripts).step_by(step).map(|n| (x(n), n.to_string())).collect()),
        y: ("time for each", y.ticks()),
        legend: Vec::new(),
    };
    let mut marks = String::new();
    for (index, score) in summary::totals(results).into_iter().enumerate() {
        let mut solved: Vec<&Record> =
            score.records.into_iter().filter(|r| r.is_solved()).collect();
        solved.sort_by(|a, b| a.wall_seconds.total_cmp(&b.wall_seconds));
        let points: Vec<_> =
            solved.iter().zip(1..).map(|(r, n)| (x(n), y.place(r.wall_seconds))).collect();
        let path: Vec<String> = points.iter().map(|(x, y)| format!("{x},{y}")).collect();
        let curve = html! {
            polyline points=(path.join(" ")) fill="none" stroke=(colour(index)) stroke-width="1.8" {}
            @for (record, (x, y)) in solved.iter().zip(points) {
                circle cx=(x) cy=(y) r=(if scripts > 150 { 1.4 } else { 2.8 }) fill=(colour(index)) {
                    title { (record.benchmark) "\n" (outcome(record)) }
                }
            }
        };
        marks += &curve.0;
        figure.legend.push((colour(index), format!("{}: {}", score.solver, solved.len())));
    }
    figure.draw(&maud::PreEscaped(marks))
}

/// The first solver against each of the others, with the other's name.
pub fn scatters(results: &Results) -> Vec<(&str, Markup)> {
    let Some((first, others)) = results.solvers.split_first() else { return Vec::new() };
    others
        .iter()
        .map(|other| (other.name.as_str(), scatter(results, &first.name, &other.name)))
        .collect()
}

fn scatter(results: &Results, ours: &str, theirs: &str) -> Markup {
    let x = TimeAxis::new(results, LEFT, RIGHT - MARGIN);
    let y = TimeAxis::new(results, BOTTOM, TOP + MARGIN);
    let pairs: Vec<(&Record, &Record)> = results
        .benchmarks
        .values()
        .filter_map(|runs| runs.get(ours).zip(runs.get(theirs)))
        .collect();
    let mut families: Vec<&str> = pairs.iter().map(|(record, _)| record.family()).collect();
    families.sort_unstable();
    families.dedup();
    // With more families than colours, a legend would mislead.
    if families.len() > FAMILY_COLOURS.len() {
        families.clear();
    }
    let place = |axis: &TimeAxis, record: &Record, beyond: f64| {
        if record.is_solved() { axis.place(record.wall_seconds) } else { axis.end + beyond }
    };
    let marks = html! {
        path d={ "M" (LEFT) " " (TOP) "H" (RIGHT) "V" (BOTTOM) "H" (x.end) "V" (y.end) "H" (LEFT) "Z" }
            fill="#57606a" fill-opacity="0.1" {}
        text x=(LEFT - 7.0) y=(TOP + 12.0) text-anchor="end" fill="#57606a" { "unsolved" }
        line x1=(LEFT) y1=(BOTTOM) x2=(x.end) y2=(y.end) stroke="#57606a" stroke-dasharray="4 3" {}
        text x=(LEFT + 8.0) y=(y.end + 16.0) fill="#57606a" { (theirs) " is faster" }
        text x=(x.end - 8.0) y=(BOTTOM - 8.0) text-anchor="end" fill="#57606a" { (ours) " is faster" }
        @for &(our, their) in &pairs {
            @let family = families.binary_search(&our.family()).unwrap_or(0);
            @let is_wrong = [our.verdict, their.verdict].contains(&Verdict::Wrong);
            circle cx=(place(&x, their, MARGIN / 2.0)) cy=(place(&y, our, -MARGIN / 2.0)) r="3.2"
                fill=(FAMILY_COLOURS[family]) fill-opacity="0.65"
                stroke=[is_wrong.then_some(WRONG_COLOUR)] stroke-width=[is_wrong.then_some(3)] {
                title { (our.benchmark) "\n" (outcome(our)) "\n" (outcome(their)) }
            }
        }
    };
    let legend = FAMILY_COLOURS.into_iter().zip(families.into_iter().map(str::to_owned));
    let title = format!("{ours} against {theirs}");
    Figure { title, x: (theirs, x.ticks()), y: (ours, y.ticks()), legend: legend.collect() }
        .draw(&marks)
}

fn outcome(record: &Record) -> String {
    format!("{}: {} in {}", record.solver, record.verdict.name(), duration(record.wall_seconds))
}
