//! Times on general data, and on special data as machines have them: `cargo bench --bench real_time -- [NAME]`.

#[path = "../examples/scenes/mod.rs"]
mod scenes;

use hc_solvers::{Arm, FivePoint, P3p, RigMotion, Stewart, Triangulation, Trifocal};
use homotopy::prelude::*;
use nalgebra::{Isometry3, Point3, Vector3};
use scenes::common::experiment::{quantile, timed};
use scenes::common::{Outcome, random::Random};
use scenes::trial::Trial;
use scenes::{arm, five_point, p3p, rig, stewart, triangulation, trifocal};

homotopy! {
    /// A receiver's place and clock, from four ranges.
    system Fix {
        variables place[3], clock;
        parameters beacon[4][3], range[4];
        for k in 0..4 { dot(place - beacon[k], place - beacon[k]) = (range[k] - clock)^2; }
    }

    /// Gauss's rule with four nodes. Its 384 symmetries are not given.
    system Rule {
        variables node[4], root_of_weight[4];
        parameters moment[8];
        for k in 0..8 { sum(j in 0..4 => root_of_weight[j]^2 * node[j]^k) = moment[k]; }
    }
}

const SCENES: usize = 1000;

/// Each scene is solved twice and the shorter time counts, so that the machine's pauses do not.
fn measure<S>(name: &str, mut scene: impl FnMut(&mut Random) -> S, mut solve: impl FnMut(&S) -> Trial) {
    if std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'))
        .is_some_and(|wanted| !name.contains(&wanted))
    {
        return;
    }
    let mut random = Random::new(0);
    let trials: Vec<_> = (0..SCENES).map(|_| scene(&mut random)).map(|scene| [solve(&scene), solve(&scene)]).collect();
    let micros: Vec<f64> = trials.iter().map(|[first, second]| 1e6 * first.seconds.min(second.seconds)).collect();
    let ([median, slow, worst], found) = (
        [0.5, 0.99, 1.0].map(|share| quantile(&micros, share)),
        trials.iter().filter(|[first, _]| first.found_truth()).count(),
    );
    println!("{name:<32} {found:>5} {median:>9.1} {slow:>9.1} {worst:>10.1}");
}

fn fixes() -> Outcome {
    let mut solver = Solver::new(&Fix::discover()?);
    for (name, origin) in [("fix", Vector3::zeros()), ("fix on a map", Vector3::new(5e5, 5.4e6, 300.0))] {
        let scene = |random: &mut Random| {
            let (place, beacons) = (origin + random.vector(), [(); 4].map(|()| origin + 2.0 * random.vector()));
            (place, Fix { beacon: beacons.map(Into::into), range: beacons.map(|beacon| (beacon - place).norm() + 0.5) })
        };
        measure(name, scene, |(place, problem)| {
            let (roots, seconds) = timed(|| solver.solve(problem));
            Trial::new(
                roots.iter().flat_map(|roots| roots.real()).map(|root| (Vector3::from(root.place) - place).norm()),
                seconds,
            )
        });
    }
    Ok(())
}

fn rules() -> Outcome {
    let mut solver = Solver::new(&Rule::discover()?);
    let scene = |random: &mut Random| {
        let pairs =
            [-0.9, -0.3, 0.3, 0.9].map(|node: f64| (node + random.between(-0.2, 0.2), random.between(0.5, 1.5)));
        (
            pairs,
            Rule {
                moment: std::array::from_fn(|k| {
                    pairs.iter().map(|(node, weight)| weight * node.powi(k as i32)).sum::<f64>()
                }),
            },
        )
    };
    measure("symmetric", scene, |(pairs, problem)| {
        let (roots, seconds) = timed(|| solver.solve(problem));
        let error =
            |root: RulePoint| pairs.iter().zip(root.node).map(|((node, _), own)| (node - own).abs()).sum::<f64>();
        Trial::new(
            roots.iter().filter(|roots| roots.real().count() == 384).flat_map(|roots| roots.real()).map(error),
            seconds,
        )
    });
    Ok(())
}

fn platforms() {
    let mut solver = Stewart::new();
    let on_ring = |leg: usize, radius: f64, gap: f64| {
        let (sin, cos) = (120.0 * (leg / 2) as f64 + [-gap, gap][leg % 2]).to_radians().sin_cos();
        Point3::new(radius * cos, radius * sin, 0.0)
    };
    for (name, skew) in [("stewart", 0.2), ("stewart, flat", 0.0), ("stewart, flat to 0.1%", 1e-3)] {
        let scene = |random: &mut Random| {
            let pose = Isometry3::new(Vector3::z() + 0.15 * random.vector(), 0.15 * random.vector());
            let joints =
                |leg| [on_ring(leg, 1.0, 12.0), on_ring(leg, 0.6, 48.0)].map(|joint| joint + skew * random.vector());
            stewart::Scene::new(pose, 1.0, joints)
        };
        measure(name, scene, |scene| scene.solve(&mut solver));
    }
}

fn cameras() {
    let (mut three, mut five, mut views) = (P3p::new(), FivePoint::new(), Trifocal::new());
    measure("p3p", p3p::Scene::random, |scene| scene.solve(&mut three));
    measure("five points", five_point::Scene::random, |scene| scene.solve(&mut five));
    measure("trifocal", trifocal::Scene::random, |scene| scene.solve(&mut views));

    let mut solver = Triangulation::new();
    measure("triangulation", triangulation::Scene::random, |scene| scene.solve(&mut solver));
    for (name, degrees) in [("triangulation on a rail", 0.0_f64), ("triangulation on a rail to 0.1°", 0.1)] {
        let scene = |random: &mut Random| {
            let poses =
                [0.0, 0.5, 1.1].map(|x| Isometry3::new(x * Vector3::x(), degrees.to_radians() * random.vector()));
            triangulation::Scene::new(poses, random.point_in_view().into(), 1.0, 1.0, random)
        };
        measure(name, scene, |scene| scene.solve(&mut solver));
    }

    let mut solver = RigMotion::new();
    measure("rig motion", rig::MotionScene::random, |scene| scene.solve(&mut solver));
    let stereo = |random: &mut Random| {
        let cameras = std::array::from_fn(|pair| [Point3::new([-0.3, 0.3][pair % 2], 0.0, 0.0); 2]);
        rig::MotionScene::new(random.pose(1.0), cameras, 1.0, random)
    };
    measure("rig motion, stereo", stereo, |scene| scene.solve(&mut solver));
}

fn arms() -> Outcome {
    let load = || Arm::from_urdf(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/arm/cobot.urdf"), "base", "tool");
    let (mut solver, model) = (load()?, load()?);
    measure("arm", |random| arm::random_angles(&model, random), |truth| arm::solve(&mut solver, truth));
    let scene = |random: &mut Random| {
        let truth = arm::right_angles(&model, random);
        (truth, truth.map(|angle| angle + random.between(-0.01, 0.01)))
    };
    // On a curve of configurations, any that is as near as the true one is right.
    measure("arm, nearest at right angles", scene, |(truth, guess)| {
        let (found, seconds) = timed(|| solver.nearest(&model.forward(truth), guess));
        Trial::new(
            found.ok().flatten().map(|found| arm::distance(&found, guess) - arm::distance(truth, guess)),
            seconds,
        )
    });
    Ok(())
}

fn main() -> Outcome {
    println!("Of {SCENES} scenes on {}, in microseconds", homotopy::Backend::best());
    println!("{:<32} {:>5} {:>9} {:>9} {:>10}", "", "found", "median", "99%", "worst");
    fixes()?;
    rules()?;
    platforms();
    cameras();
    arms()
}
