//! Systems that are made at run time, beside the same ones compiled.

mod blocks;
mod families;
mod special;
mod texts;

use homotopy::homotopy;

macro_rules! both {
    ($($text:ident $name:ident { $($statements:tt)* })*) => {$(
        homotopy! { pub system $name { $($statements)* } }
        const $text: &str = stringify!($($statements)*);
    )*};
}

both! {
    CIRCLE_LINE CircleLine { variables x, y; parameters radius, line[3]; x^2 + y^2 = radius^2; line[0]*x + line[1]*y + line[2] = 0; }
    ARM Arm {
        variables a, b;
        parameters x, y;
        2*cos(a) + cos(a + b) = x;
        2*sin(a) + sin(a + b) = y;
        output height = 2*sin(a);
    }
    LOGISTIC Logistic { variables x[40]; parameters first; x[0] = first; for k in 1..40 { x[k] = 2.5*x[k - 1]*(1 - x[k - 1]); } }
}

fn fixture(name: &str) -> String {
    format!("{}/tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn sorted(points: impl Iterator<Item = Vec<f64>>) -> Vec<Vec<f64>> {
    let mut points: Vec<Vec<f64>> =
        points.map(|point| point.iter().map(|x| (x * 1e9).round() / 1e9).collect()).collect();
    points.sort_by(|a, b| a.partial_cmp(b).unwrap());
    points
}
