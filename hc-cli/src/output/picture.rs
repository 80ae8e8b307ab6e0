//! Real curves in two of their coordinates, as SVG.

use super::table::short;
use homotopy::curves::{Bound, RealCurves};
use std::fmt;

/// The side of the square that the curves fill, and the margin for the labels.
const SIDE: f64 = 640.0;
const MARGIN: f64 = 64.0;
/// Okabe and Ito's, which the colour-blind can tell apart. A component has one.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
/// Two axes have one scale unless their ranges differ by more than this factor, and so are likely in different units.
const UNLIKE: f64 = 8.0;

pub struct Picture<'a> {
    pub curves: &'a RealCurves,
    /// The coordinates that run across and up.
    pub axes: [usize; 2],
    pub names: &'a [&'a str],
    pub bounds: &'a [Bound],
}

impl Picture<'_> {
    /// Each axis's middle and length.
    fn windows(&self) -> [[f64; 2]; 2] {
        /// Room around the curves.
        const ROOM: f64 = 1.1;
        let windows = self.axes.map(|axis| {
            let points = self.curves.branches.iter().flat_map(|branch| &branch.points).chain(&self.curves.points);
            let bounds = self
                .bounds
                .iter()
                .filter(|(index, _)| *index == axis)
                .flat_map(|(_, range)| [*range.start(), *range.end()]);
            let values = points.map(|point| point[axis]).chain(bounds).filter(|x| x.is_finite());
            let [least, most] =
                values.map(|x| [x; 2]).reduce(|[least, most], [x, _]| [least.min(x), most.max(x)]).unwrap_or_default();
            [least.midpoint(most), ROOM * (most - least)]
        });
        let longest = windows[0][1].max(windows[1][1]);
        windows.map(|[middle, length]| match longest {
            0.0 => [middle, middle.abs().max(1.0)],
            // The noise of a constant is not blown up.
            _ if UNLIKE * length >= longest || length <= 1e-9 * longest.max(middle.abs()) => [middle, longest],
            _ => [middle, length],
        })
    }

    /// Its ticks are at multiples of 1, 2 or 5 times a power of ten.
    fn axis(&self, f: &mut fmt::Formatter<'_>, which: usize, [middle, length]: [f64; 2]) -> fmt::Result {
        const MOST_TICKS: f64 = 8.0;
        let power = 10_f64.powf((length / MOST_TICKS).log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|digit| digit * power)
            .find(|step| length / step <= MOST_TICKS)
            .unwrap_or(10.0 * power);
        let ticks =
            (0..=MOST_TICKS as u8).map(|tick| (((middle - length / 2.0) / step).ceil() + f64::from(tick)) * step);
        for (tick, part) in ticks
            .map(|tick| (short(tick), (tick - middle) / length + 0.5))
            .filter(|(_, part)| (0.0..=1.0).contains(part))
        {
            let at = SIDE * if which == 0 { part } else { 1.0 - part };
            let (line, label) = match which {
                0 => (format!("M{at:.1} 0V{SIDE}"), format!("translate({at:.1} {})", SIDE + 18.0)),
                _ => (format!("M0 {at:.1}H{SIDE}"), format!("translate(-8 {at:.1}) rotate(-90)")),
            };
            writeln!(f, r##"<path d="{line}" stroke="#e4e4e4"/><text transform="{label}">{tick}</text>"##)?;
        }
        let label = if which == 0 {
            format!("translate({} {})", SIDE / 2.0, SIDE + 44.0)
        } else {
            format!("translate(-34 {}) rotate(-90)", SIDE / 2.0)
        };
        let name = self.names[self.axes[which]].replace('&', "&amp;").replace('<', "&lt;");
        writeln!(f, r#"<text transform="{label}" font-size="16">{name}</text>"#)
    }
}

impl fmt::Display for Picture<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (windows, size) = (self.windows(), SIDE + 2.0 * MARGIN);
        let place = |point: &Vec<f64>| {
            let [across, up] =
                [0, 1].map(|which| SIDE * ((point[self.axes[which]] - windows[which][0]) / windows[which][1] + 0.5));
            (across + up).is_finite().then_some((across, SIDE - up))
        };
        let view = format!("-{MARGIN} -{MARGIN} {size} {size}");
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="{view}" font-family="sans-serif" font-size="12" text-anchor="middle">"#
        )?;
        writeln!(f, r#"<rect x="-{MARGIN}" y="-{MARGIN}" width="{size}" height="{size}" fill="white"/>"#)?;
        (0..2).try_for_each(|which| self.axis(f, which, windows[which]))?;
        writeln!(f, r#"<rect width="{SIDE}" height="{SIDE}" fill="none" stroke="gray"/>"#)?;
        for branch in &self.curves.branches {
            // An output may have no value on a part of a branch.
            for run in branch.points.split(|point| place(point).is_none()).filter(|run| !run.is_empty()) {
                let points: Vec<String> = run.iter().filter_map(place).map(|(x, y)| format!("{x:.2},{y:.2}")).collect();
                let (points, colour) = (points.join(" "), COLOURS[branch.component % COLOURS.len()]);
                let pen = r#"stroke-width="2" stroke-linejoin="round" stroke-linecap="round""#;
                writeln!(f, r#"<polyline points="{points}" fill="none" stroke="{colour}" {pen}/>"#)?;
            }
        }
        for (points, fill) in [(&self.curves.crossings, "white"), (&self.curves.points, "black")] {
            for (x, y) in points.iter().filter_map(place) {
                writeln!(f, r#"<circle cx="{x:.2}" cy="{y:.2}" r="3.5" fill="{fill}" stroke="black"/>"#)?;
            }
        }
        writeln!(f, "</svg>")
    }
}
