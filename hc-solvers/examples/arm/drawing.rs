//! Draws configurations side by side, all from one direction and at one scale.

use hc_solvers::{Error, Joint, Manipulator};
use nalgebra::{Point3, Rotation3, Vector2, Vector3};
use std::f64::consts::FRAC_PI_2;

/// In pixels.
const PANEL: f64 = 260.0;
const MARGIN: f64 = 22.0;
const CAPTION: f64 = 26.0;
const COLUMNS: usize = 4;

struct Stroke {
    ends: [Point3<f64>; 2],
    colour: &'static str,
    width: f64,
}

/// A grid on the base's ground, the links, each joint's axis, and the hand's x, y and z in red, green and blue.
fn strokes(robot: &Manipulator, values: &[f64]) -> Result<Vec<Stroke>, Error> {
    let (axes, hand): (Vec<_>, _) = (robot.axes(values)?.collect(), robot.forward(values)?);
    let tip = hand * Point3::origin();
    let corners: Vec<_> =
        [Point3::origin()].into_iter().chain(axes.iter().map(|axis| axis.point)).chain([tip]).collect();
    let size: f64 = corners.windows(2).map(|ends| (ends[1] - ends[0]).norm()).sum();
    let ground = (-2..=2).flat_map(|line| [[1, 0], [0, 1]].map(|[x, y]| (line, x, y))).map(|(line, x, y)| {
        let ends = [-2, 2].map(|end| Point3::new(x * line + y * end, y * line + x * end, 0).cast() * size / 12.0);
        Stroke { ends, colour: "#d5d9de", width: 1.0 }
    });
    let links = corners.windows(2).map(|ends| Stroke { ends: [ends[0], ends[1]], colour: "#55657a", width: 6.0 });
    let joints = axes.iter().map(|axis| {
        let ends = [-1.0, 1.0].map(|side| axis.point + axis.direction.normalize() * side * size / 45.0);
        Stroke { ends, colour: "#f0a02a", width: 9.0 }
    });
    let frame = [(Vector3::x(), "#d62728"), (Vector3::y(), "#2ca02c"), (Vector3::z(), "#1f6fd0")]
        .map(|(along, colour)| Stroke { ends: [tip, tip + hand * along * size / 14.0], colour, width: 2.5 });
    Ok(ground.chain(links).chain(joints).chain(frame).collect())
}

pub fn draw(robot: &Manipulator, postures: &[Vec<f64>], hand: &Point3<f64>) -> Result<String, Error> {
    // From a little above, and nearly across the plane in which the arm reaches out.
    let across = 0.5 - hand.y.atan2(hand.x);
    let view = Rotation3::new(Vector3::x() * (FRAC_PI_2 + 0.35)) * Rotation3::new(Vector3::z() * across);
    let panels = postures.iter().map(|values| strokes(robot, values)).collect::<Result<Vec<_>, _>>()?;
    let all = panels.iter().flatten().flat_map(|stroke| stroke.ends).map(|end| (view * end).coords.xy());
    let (low, high) =
        all.fold((Vector2::zeros(), Vector2::zeros()), |(low, high), point| (point.inf(&low), point.sup(&high)));
    let scale = (PANEL - 2.0 * MARGIN) / (high - low).max();
    let place =
        |end: Point3<f64>| ((view * end).coords.xy() - (low + high) / 2.0) * scale + Vector2::repeat(PANEL / 2.0);

    let corner = |column: usize, row: usize| [PANEL * column as f64, (PANEL + CAPTION) * row as f64];
    let [width, height] = corner(postures.len().min(COLUMNS), postures.len().div_ceil(COLUMNS));
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' \
         font-family='sans-serif' font-size='12' text-anchor='middle' stroke-linecap='round'>\n\
         <rect width='100%' height='100%' fill='white'/>\n"
    );
    for (index, (strokes, values)) in panels.iter().zip(postures).enumerate() {
        let [x, y] = corner(index % COLUMNS, index / COLUMNS);
        svg += &format!("<g transform='translate({x} {y})'>\n");
        for Stroke { ends, colour, width } in strokes {
            let [a, b] = ends.map(place);
            svg += &format!(
                "<path d='M{:.1} {:.1}L{:.1} {:.1}' stroke='{colour}' stroke-width='{width}'/>\n",
                a.x, a.y, b.x, b.y
            );
        }
        let label = |(value, joint): (&f64, &Joint)| match joint.is_prismatic() {
            true => format!("{value:.3}"),
            false => format!("{}°", value.to_degrees().round() + 0.0),
        };
        let labels = values.iter().zip(robot.joints()).map(label).collect::<Vec<_>>().join(" ");
        svg += &format!("<text x='{}' y='{PANEL}'>{}: {labels}</text>\n</g>\n", PANEL / 2.0, index + 1);
    }
    Ok(svg + "</svg>\n")
}
