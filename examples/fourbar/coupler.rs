//! The whole curve that a linkage's tracer draws, from its equations alone: two of them, in three unknowns.

use crate::alt::Points;
use crate::linkage::Position;
use crate::svg::{document, text};
use homotopy::curves::{Decomposition, RealCurves, Variety};
use homotopy::{Complex64, Error, homotopy};

homotopy! {
    /// The coupler has turned from where each `arm` led from the tracer to a moving pivot.
    system Coupler {
        variables tracer[2], turn;
        parameters fixed[2][2], arm[2][2], link[2];
        for side in 0..2 {
            let reach = tracer + [[cos(turn), -sin(turn)], [sin(turn), cos(turn)]] * arm[side] - fixed[side];
            dot(reach, reach) = link[side]^2;
        }
        decompose;
    }
}

const SIDE: f64 = 720.0;
const COLOURS: [&str; 2] = ["#2a7ab9", "#d9730d"];

pub fn motion(linkage: &Position) -> Result<Decomposition, Error> {
    let (pair, lengths) = (|z: Complex64| [z.re, z.im], linkage.lengths());
    let arm = linkage.moving.map(|pivot| pair(pivot - linkage.tracer));
    Variety::of(&Coupler { fixed: linkage.fixed.map(pair), arm, link: [lengths.first_link, lengths.second_link] })?
        .decompose()
}

/// Each circuit has a colour. The linkage goes from one to another only if it is taken apart.
pub fn draw(Position { fixed, moving, tracer }: &Position, curves: &RealCurves, points: &Points) -> String {
    let circuit =
        |points: &[Vec<f64>]| points.iter().map(|point| Complex64::new(point[0], point[1])).collect::<Vec<_>>();
    let circuits: Vec<_> = curves.branches.iter().map(|branch| circuit(&branch.points)).collect();
    let all = || circuits.iter().flatten().chain(fixed).chain(moving);
    let corner = |pick: fn(f64, f64) -> f64| {
        all().fold(*tracer, |own, z| Complex64::new(pick(own.re, z.re), pick(own.im, z.im)))
    };
    let (middle, size) = ((corner(f64::min) + corner(f64::max)) / 2.0, corner(f64::max) - corner(f64::min));
    let place =
        |z: &Complex64| (z - middle).conj() * (0.8 * SIDE / size.re.max(size.im)) + Complex64::new(SIDE, SIDE) / 2.0;
    let line = |points: &[Complex64], colour: &str| {
        let points: Vec<String> = points.iter().map(place).map(|z| format!("{:.2},{:.2}", z.re, z.im)).collect();
        format!("<polyline points=\"{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\"/>\n", points.join(" "))
    };
    let mut body = line(&[fixed[0], moving[0], *tracer, moving[1], moving[0], moving[1], fixed[1]], "#999");
    body.extend(circuits.iter().zip(COLOURS.iter().cycle()).map(|(circuit, colour)| line(circuit, colour)));
    for (number, z) in (1..).zip(points.iter().map(place)) {
        body += &format!("<circle cx=\"{:.2}\" cy=\"{:.2}\" r=\"3.5\"/>\n", z.re, z.im);
        body += &text(z.re + 7.0, z.im - 5.0, "", &format!("{number}"));
    }
    document(SIDE, SIDE, "The best linkage's coupler curve, with all its circuits", &body)
}
