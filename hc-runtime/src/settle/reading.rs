//! An enclosed root, read in the user's terms with all its digits.

use super::problem::ExactProblem;
use crate::model::mapping::as_extra;
use crate::multiprecision::ball::{BigBall, Bits, rounded};
use crate::multiprecision::tape::Tape;
use crate::results::precise::PreciseRoot;
use crate::results::report::{Standing, standing_of};
use num_complex::Complex64;
use std::f64::consts::PI;

#[derive(Clone)]
pub struct Reading {
    pub root: PreciseRoot,
    /// The declared unknowns, and then a translation's extras.
    pub report: Vec<Complex64>,
    pub standing: Standing,
    /// Whether all that the user declared is.
    pub is_real: bool,
    /// A number was taken for zero, or has too few digits, and with more that might change.
    pub has_tie: bool,
}

fn looks_real(discs: &[BigBall]) -> bool {
    discs.iter().all(|disc| !disc.imaginary_part().excludes_zero())
}

impl Reading {
    /// Each coordinate has `known` bits, and each declared one should have `wanted`.
    pub fn new(problem: &ExactProblem<'_>, tracked: Vec<BigBall>, known: u64, wanted: u64) -> Self {
        // A box that is far from all other roots, and touches its mirror image, has a real root.
        let is_real = looks_real(&tracked) && problem.is_real();
        let tracked: Vec<BigBall> = tracked.iter().map(BigBall::tidied).collect();
        let Some(own) = problem.model.translation else {
            let (report, looks_real) = (rounded(&tracked), looks_real(&tracked));
            let root = PreciseRoot { declared: tracked.clone(), tracked };
            return Self {
                root,
                report,
                standing: Standing::Plain,
                is_real: looks_real,
                has_tie: looks_real && !is_real,
            };
        };

        let (tape, mut slots) = (Tape::new(Bits(known + 64)), vec![0; own.room()]);
        let put = |balls: &[BigBall]| balls.iter().map(|ball| tape.push(ball.clone())).collect::<Vec<_>>();
        let (y, parameters) = (put(&tracked), put(&problem.parameters(tape.bits)));
        let conditions = own.run(&own.conditions, &tape, y.iter().chain(&parameters).copied(), &mut slots);
        let (standing, mut has_tie) = standing_of(own, conditions.iter().map(|each| tape.get(each).scaled()));

        let (x, slots) = own.read(&tape, y.iter().copied(), &mut slots);
        let mut declared: Vec<BigBall> = x.iter().map(|&x| tape.get(x)).collect();
        // In f64 an angle just above -π is -π, which its range leaves out.
        for angle in own.angles.iter() {
            if declared[angle].value().re <= -PI {
                declared[angle] = tape.bits.turned(&declared[angle], 1);
            }
        }
        has_tie |= declared.iter().any(|x| !x.has_bits(wanted)) || (looks_real(&declared) && !is_real);
        let declared: Vec<BigBall> =
            declared.iter().map(|x| if x.excludes_zero() { x.tidied() } else { BigBall::ZERO }).collect();

        let real_parts = put(&declared.iter().map(BigBall::real_part).collect::<Vec<_>>());
        let extras = own.run(&own.extras, &tape, real_parts.into_iter().chain(parameters), slots);
        let extras = extras.iter().map(|extra| as_extra(tape.get(extra).tidied().rounded()));
        let mut report: Vec<Complex64> = declared.iter().map(BigBall::value).chain(extras).collect();
        own.keep_parameters(problem.given(), &mut report);
        let is_real = looks_real(&declared);
        has_tie |= is_real && tape.has_tie.get();
        Self { root: PreciseRoot { tracked, declared }, report, standing, is_real, has_tie }
    }
}
