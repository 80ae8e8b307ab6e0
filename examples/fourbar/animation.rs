//! Draws the best linkages moving along their coupler curves.

use crate::alt::Points;
use crate::linkage::{FullTurn, Linkage, Position, Visit};
use crate::svg::{document, text};
use homotopy::Complex64;

const SHOWN: usize = 3;
/// The side of each linkage's panel, and the space kept free inside it, in pixels.
const PANEL: f64 = 380.0;
const MARGIN: f64 = 24.0;
const TOP: f64 = 64.0;
const FRAMES: usize = 90;
const CURVE_POINTS: usize = 540;

/// `file` is where the points came from, unless they are the example's own.
pub fn draw(file: Option<&str>, points: &Points, curves: &[[Linkage; 3]]) -> String {
    let panels: Vec<String> =
        curves.iter().take(SHOWN).enumerate().map(|(index, [best, ..])| panel(index, best, points)).collect();
    let body = if panels.is_empty() {
        text(16.0, TOP, "", "No real linkage passes through these points.")
    } else {
        panels.concat()
    };
    let source = file.map(|file| format!(", from {file}")).unwrap_or_default();
    document(
        PANEL * SHOWN as f64,
        TOP + PANEL,
        &format!("Four-bar linkages that guide a point along a curve through nine targets{source}"),
        &body,
    )
}

/// Maps the plane to a panel's pixels, so that all of `shown` fit.
fn fit(index: usize, shown: &[Complex64]) -> impl Fn(Complex64) -> Complex64 + use<> {
    let corner = |pick: fn(f64, f64) -> f64| {
        shown.iter().fold(shown[0], |a, b| Complex64::new(pick(a.re, b.re), pick(a.im, b.im)))
    };
    let (low, span) = (corner(f64::min), corner(f64::max) - corner(f64::min));
    let centre = Complex64::new(PANEL * (index as f64 + 0.5), TOP + PANEL / 2.0);
    move |point| centre + ((point - low - span / 2.0) / span.re.max(span.im)).conj() * (PANEL - 2.0 * MARGIN)
}

fn caption(linkage: &Linkage) -> String {
    let targets = match linkage.visit() {
        Visit::AllInOrder => "Meets all nine in order",
        Visit::AllOutOfOrder => "Meets all nine out of order",
        Visit::NotAll => "Misses some in one motion",
    };
    let motion = match linkage.lengths().full_turn() {
        FullTurn::BothLinks => "both arms can spin",
        FullTurn::OneLink => "one arm can spin",
        FullTurn::OnlyCoupler | FullTurn::Nothing => "both arms rock to and fro",
    };
    format!("{targets}; {motion}")
}

fn panel(index: usize, linkage: &Linkage, points: &Points) -> String {
    let circuit = linkage.circuit();
    let sample =
        |count: usize| -> Vec<Position> { (0..=count).map(|step| circuit.at(step as f64 / count as f64)).collect() };
    let (frames, curve) = (sample(FRAMES), sample(CURVE_POINTS));
    let shown: Vec<Complex64> = curve
        .iter()
        .flat_map(|at| [at.fixed[0], at.fixed[1], at.moving[0], at.moving[1], at.tracer])
        .chain(*points)
        .collect();
    let pixel = fit(index, &shown);
    let list = |points: &[Complex64]| {
        points
            .iter()
            .map(|&point| format!("{:.1},{:.1}", pixel(point).re, pixel(point).im))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let moving = |shape: &str, style: &str, corners: fn(&Position) -> Vec<Complex64>| {
        let values: Vec<String> = frames.iter().map(|frame| list(&corners(frame))).collect();
        let animate = format!(
            "<animate attributeName=\"points\" dur=\"8s\" repeatCount=\"indefinite\" values=\"{}\"/>",
            values.join(";")
        );
        format!("<{shape} points=\"{}\" {style}>{animate}</{shape}>\n", values[0])
    };

    let mut svg = text(PANEL * index as f64 + 16.0, TOP - 6.0, "fill=\"#444\"", &caption(linkage));
    let traced: Vec<Complex64> = curve.iter().map(|at| at.tracer).collect();
    svg += &format!("<polyline points=\"{}\" fill=\"none\" stroke=\"#2a7ab9\" stroke-width=\"1.5\"/>\n", list(&traced));
    svg += &moving("polygon", "fill=\"#f2a541\" fill-opacity=\"0.3\" stroke=\"#c77d12\" stroke-width=\"2\"", |at| {
        vec![at.moving[0], at.moving[1], at.tracer]
    });
    svg += &moving("polyline", "fill=\"none\" stroke=\"#333\" stroke-width=\"3.5\"", |at| {
        vec![at.fixed[0], at.moving[0], at.moving[1], at.fixed[1]]
    });
    for Complex64 { re, im } in frames[0].fixed.map(&pixel) {
        svg += &format!("<path d=\"M{re:.1} {im:.1} l8 13 h-16 z\" fill=\"#999\" stroke=\"#333\"/>\n");
    }
    for (number, Complex64 { re, im }) in (1..).zip(points.map(&pixel)) {
        svg += &format!("<circle cx=\"{re:.1}\" cy=\"{im:.1}\" r=\"3.5\" fill=\"#c0392b\"/>\n");
        svg += &text(re + 6.0, im - 3.0, "font-size=\"11\" fill=\"#c0392b\"", &number.to_string());
    }
    svg
}
