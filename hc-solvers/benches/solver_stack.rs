//! The stack that the solvers need: `cargo bench --bench solver_stack`.

#[path = "../examples/scenes/mod.rs"]
mod scenes;
#[path = "../../benches/support/stack.rs"]
mod stack;

use hc_solvers::{Arm, P3p, Trifocal};
use nalgebra::{Point3, Vector3};
use scenes::common::{Outcome, random::Random};

/// The first two problems are singular, so that the endgame runs too.
fn main() -> Outcome {
    let mut arm = Arm::from_urdf(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/arm/cobot.urdf"), "base", "tool")?;
    let (hand, rays) = (arm.forward(&[0.0; 6]), [Vector3::z(), Vector3::z(), Vector3::x()]);
    let (mut p3p, mut trifocal, scene) =
        (P3p::new(), Trifocal::new(), scenes::trifocal::Scene::random(&mut Random::new(0)));
    stack::measure(&mut [
        ("arm", &mut || arm.solve(&hand).is_ok()),
        ("p3p", &mut || p3p.solve(&rays.map(Point3::from), &rays).is_ok()),
        ("trifocal", &mut || trifocal.solve(&scene.views).is_ok()),
    ])
}
