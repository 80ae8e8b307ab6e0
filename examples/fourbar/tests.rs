use crate::alt::{self, ORBITS, Points};
use crate::common::random::Random;
use crate::linkage::{Circuit, FullTurn, Linkage, Position, Visit};
use crate::points::{Cause, PointsError, parse};
use crate::synthesis::{SET_A, SET_B, prove, real_linkages};
use homotopy::{Backend, Complex64, Options};

fn solve(points: &Points) -> Vec<[Linkage; 3]> {
    let mut solver = crate::start::solver();
    let roots = solver.solve(&alt::problem(points)).unwrap();
    assert_eq!((roots.regular().count(), roots.failed()), (ORBITS, 0));
    real_linkages(&roots, points)
}

#[test]
fn both_sets_give_their_counts_wherever_they_lie() {
    let (one, turn) = (Complex64::ONE, Complex64::from_polar(1.0, 2.0));
    for (points, real) in [(SET_A, 21), (SET_B, 64)] {
        for (factor, shift) in [(one, 0.0), (one, 50.0), (turn, 0.0), (one * 1e3, 0.0), (turn * 1e-3, 0.02)] {
            assert_eq!(solve(&points.map(|point| point * factor + shift * turn)).len(), real, "{factor}, {shift}");
        }
    }
}

#[test]
fn every_real_linkage_keeps_its_lengths_at_all_nine_points() {
    let lengths = |at: &Position| {
        [
            at.moving[0] - at.fixed[0],
            at.moving[1] - at.fixed[1],
            at.moving[0] - at.moving[1],
            at.tracer - at.moving[0],
            at.tracer - at.moving[1],
        ]
    };
    for points in [SET_A, SET_B] {
        for linkage in solve(&points).iter().flatten() {
            for (position, point) in linkage.positions.iter().zip(points) {
                assert_eq!(position.tracer, point);
                for (here, first) in lengths(position).iter().zip(lengths(&linkage.positions[0])) {
                    assert!((here.norm() / first.norm() - 1.0).abs() < 1e-8, "{linkage:?}");
                }
            }
        }
    }
}

#[test]
fn a_planted_linkage_is_found_and_its_order_is_judged() {
    let at = |re, im| Complex64::new(re, im);
    let planted =
        Position { fixed: [at(0.0, 0.0), at(4.0, 0.0)], moving: [at(0.6, 0.8), at(3.5, 3.0)], tracer: at(1.0, 3.2) };
    assert_eq!(planted.lengths().full_turn(), FullTurn::OneLink);
    let mut points =
        [0.02, 0.13, 0.22, 0.35, 0.44, 0.58, 0.67, 0.79, 0.9].map(|phase| Circuit::through(planted).at(phase).tracer);
    for expected in [Visit::AllInOrder, Visit::AllOutOfOrder] {
        let is_planted = |linkage: &Linkage| {
            planted
                .fixed
                .iter()
                .all(|pivot| linkage.positions[0].fixed.iter().any(|found| (found - pivot).norm() < 1e-7))
        };
        assert_eq!(solve(&points).into_iter().flatten().find(is_planted).unwrap().visit(), expected);
        points.swap(2, 5);
    }
}

#[test]
fn a_motion_meets_all_points_exactly_when_its_drawn_curve_does() {
    const SAMPLES: usize = 4000;
    for linkage in solve(&SET_B).iter().flatten() {
        let motion: Vec<Position> =
            (0..=SAMPLES).map(|step| linkage.circuit().at(step as f64 / SAMPLES as f64)).collect();
        let gap = |a: &Position, b: &Position| (a.moving[0] - b.moving[0]).norm() + (a.moving[1] - b.moving[1]).norm();
        let is_met =
            |position: &Position| motion.windows(2).any(|pair| gap(&pair[0], position) <= gap(&pair[0], &pair[1]));
        assert_eq!(linkage.positions.iter().all(is_met), linkage.visit() != Visit::NotAll);
    }
}

#[test]
fn paths_that_pass_near_infinity_and_huge_linkages_are_not_lost() {
    for (seed, index) in [(0, 8), (0, 91), (1, 141), (1, 167), (1, 179), (1, 274)] {
        let mut random = Random::new(seed);
        let points = std::iter::repeat_with(|| crate::random_points(&mut random)).nth(index).unwrap();
        let counts = crate::start::solver().solve(&alt::problem(&points)).unwrap().counts();
        assert_eq!((counts.regular, counts.failed), (ORBITS, 0), "set {index} of seed {seed}");
    }
}

#[test]
fn random_points_lose_no_orbit_on_any_back_end() {
    let mut random = Random::new(0);
    for backend in Backend::available() {
        let mut solver = crate::start::solver().with_options(Options::new().backend(backend));
        let counts = solver.solve(&alt::problem(&crate::random_points(&mut random))).unwrap().counts();
        assert_eq!((counts.regular, counts.failed), (ORBITS, 0), "{backend}");
    }
}

#[test]
fn the_default_counts_are_proved() {
    let (mut solver, problem) = (crate::start::solver(), alt::problem(&SET_A));
    let proof = prove(&solver.solve(&problem).unwrap(), &problem).unwrap();
    assert_eq!((proof.distinct_roots, proof.real_roots, proof.undecided_roots), (6 * ORBITS, 6 * 21, 0));
}

#[test]
fn a_file_name_stays_text_in_the_picture() {
    let picture = crate::animation::draw(Some("<script>&\u{1}"), &SET_A, &[]);
    assert!(picture.contains("&lt;script&gt;&amp;\u{fffd}") && !picture.contains("<script"));
}

fn written(line: impl Fn(Complex64) -> String) -> String {
    SET_A.map(line).concat()
}

#[test]
fn points_read_the_same_however_they_are_written() {
    let plain = written(|p| format!("{} {}\n", p.re, p.im));
    let texts = [
        written(|p| format!("{},{}\n", p.re, p.im)),
        written(|p| format!("  {:e} ,\t{:E};\n\n", p.re, p.im)),
        written(|p| format!("({}, {}),\n", p.re, p.im)),
        format!("[{}]", written(|p| format!("[{},{}],", p.re, p.im))),
        written(|p| format!("{};{}\n", p.re, p.im).replace('.', ",")),
        written(|p| format!("{}\t{}\n", p.re, p.im).replace('.', ",").replace('-', "\u{2212}")),
        written(|p| format!("({}, {})\n", p.re, p.im).replace('.', ",")),
        written(|p| format!("\"{}\",\"{}\"\n", p.re, p.im).replace('.', ",")),
        format!("Trial 2, 9 points\n2024-05-01\n\nx (mm),y (mm)\n{plain}# the end"),
        format!("Y;X\n{}", written(|p| format!("{};{} // measured\n", p.im, p.re))),
        format!("Trial 2\nname,Y,weight,x (mm)\n{}", written(|p| format!("\"a, b\",{},1,{}\n,,,\n", p.im, p.re))),
        format!("x y z\n{}", written(|p| format!("{} {} 0\n", p.re, p.im))),
        format!("#NOTE!\n{}", written(|p| format!("{} {} #CHECK!\n", p.re, p.im))),
    ];
    for text in texts.iter().chain([&plain]) {
        assert_eq!(parse(text), Ok(SET_A), "{text}");
    }
}

#[test]
fn a_bad_points_file_names_the_line_and_the_cause() {
    let with_line = |line: usize, text: &str| {
        let mut lines: Vec<String> = (1..=9).map(|k| format!("{k} {}", k * k)).collect();
        lines.resize(line.max(9), String::new());
        lines[line - 1] = text.to_owned();
        parse(&lines.join("\n"))
    };
    let bad = |text: &str| Cause::BadNumber(text.to_owned());
    let cases = [
        (3, "1 two", bad("two")),
        (1, "O.5 1", bad("O.5")),
        (1, "nan 1", bad("nan")),
        (4, "1e999 1", bad("1e999")),
        (4, "1.234,5 1", bad("1.234,5")),
        (4, "1.5,(2.5)", bad("(2.5")),
        (5, "1 2 3", Cause::NotAPair { fields: 3 }),
        (5, "7", Cause::NotAPair { fields: 1 }),
        (6, "1,5,2,5", Cause::AmbiguousCommas),
        (6, "1,234 2.5", Cause::MixedCommas { decimal_comma_on: 6 }),
        (7, "2.0 4.0", Cause::Repeats { line: 2 }),
        (10, "0 0", Cause::TooMany),
        (1, "#DIV/0!,2", bad("#DIV/0!")),
        (8, "1;#VALUE! # so it came", bad("#VALUE!")),
        (8, "#N/A\t#N/A", bad("#N/A")),
        (9, "# gone", Cause::TooFew { found: 8 }),
    ];
    for (line, text, cause) in cases {
        assert_eq!(with_line(line, text), Err(PointsError { line, cause }), "{text}");
    }
    let error = parse("id,x,y\na,1,2\nb,3,#DIV/0!").unwrap_err();
    assert_eq!(error.to_string(), "line 3: `#DIV/0!` in column `y` is not a finite number");
}

/// At some of these sizes, an ill-conditioned root is close to the surface of degenerate linkages.
#[test]
fn a_solver_finds_every_orbit_in_the_points_own_units() {
    let mut solver = crate::start::solver();
    for unit in [1e-6, 1e-2, 0.1, 100.0, 1e5] {
        let d = std::array::from_fn(|j| (SET_A[j + 1] - SET_A[0]) * unit);
        let roots = solver.solve(&alt::Alt { d, dh: d.map(|d| d.conj()) }).unwrap();
        let counts = (roots.regular().count(), roots.regular().filter(alt::is_real).count());
        assert_eq!(counts, (alt::ORBITS, 21), "{unit}: {roots}");
    }
}

/// By Grashof's rule, a linkage has two circuits if some bar turns fully, and otherwise one.
#[cfg(feature = "curves")]
#[test]
fn the_nine_points_lie_on_each_coupler_curve() {
    use homotopy::curves::BranchEnd;
    for [linkage, ..] in solve(&SET_A) {
        let motion = crate::coupler::motion(&linkage.positions[0]).unwrap();
        let ([curve], real) = (motion.components(), motion.real_curves(&[]).unwrap()) else { panic!("{motion:?}") };
        let circuits = if linkage.lengths().full_turn() == FullTurn::Nothing { 1 } else { 2 };
        assert_eq!(
            (curve.dimension(), curve.degree(), real.branches.len(), real.is_complete),
            (1, 6, circuits, true),
            "{linkage:?}"
        );
        assert!(real.branches.iter().all(|branch| branch.ends == [BranchEnd::Closed; 2]));
        let tracer = |point: &[f64]| Complex64::new(point[0], point[1]);
        let chords = || {
            real.branches
                .iter()
                .flat_map(|branch| branch.points.windows(2))
                .map(|pair| [tracer(&pair[0]), tracer(&pair[1])])
        };
        let extent = chords().map(|[from, _]| (from - SET_A[0]).norm()).fold(0.0, f64::max);
        for (point, position) in SET_A.iter().zip(linkage.positions) {
            let turn = ((position.moving[0] - point) / (linkage.positions[0].moving[0] - SET_A[0])).arg();
            assert!(curve.contains(&[point.re, point.im, turn]).unwrap());
            let miss = |[from, to]: [Complex64; 2]| {
                (from + (to - from) * ((point - from) / (to - from)).re.clamp(0.0, 1.0) - point).norm()
            };
            assert!(chords().map(miss).fold(f64::INFINITY, f64::min) < 2e-3 * extent, "{linkage:?}");
        }
    }
}
