//! Anchors: learning them, solving from them, and storing them.

mod files;
mod learning;
mod platform;
mod solving;

use homotopy::{Anchors, homotopy};

homotopy! {
    /// A circle cut by a line.
    pub system CircleLine {
        variables x, y;
        parameters radius, line[3];

        x^2 + y^2 = radius^2;
        line[0]*x + line[1]*y + line[2] = 0;
    }
}

const EMBEDDED: Anchors<CircleLine> = homotopy::include_anchors!(CircleLine, "tests/fixtures/circle_line_v1.anchors");

/// Numbers from 0 to 1 that are spread evenly, and are the same on every run.
fn even(index: u32) -> [f64; 3] {
    [2.0, 3.0, 5.0].map(|prime: f64| (prime.sqrt() * f64::from(index + 1)).fract())
}

/// The line's normal points anywhere, and the wanted root is to its left.
fn chord(index: u32) -> (CircleLine, CircleLinePoint) {
    let [size, turn, offset] = even(index);
    let (radius, (sin, cos), along) = (4.0 + 2.0 * size, (6.0 * turn).sin_cos(), 6.0 * offset - 3.0);
    let across = (radius * radius - along * along).sqrt();
    (
        CircleLine { radius, line: [cos, sin, -along] },
        CircleLinePoint { x: along * cos - across * sin, y: along * sin + across * cos },
    )
}

fn chords(count: u32) -> Vec<(CircleLine, CircleLinePoint)> {
    (0..count).map(chord).collect()
}
