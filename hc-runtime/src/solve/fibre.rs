//! A start system for equations `F = 0` that have far fewer roots than their degrees or their monomials promise: `F = c`, for a generic `c`.
//!
//! Each isolated root is the end of a path from one of those, and monodromy finds them all, since the graph of `F` is irreducible. To know
//! that it has, `c` moves on a line with a parameter `s`. The roots then form an irreducible curve. Its slices that are linear in `s`, in a
//! linear function `u` of the unknowns and in `s u` have a trace test (Leykin, Rodriguez and Sottile, *Trace test*, 2018), and `s u = 0` is one of them.

use super::setup::{Phase, Setup};
use super::slicing::draft::{Draft, coordinates};
use super::slicing::monodromy::{Aim, Monodromy};
use super::slicing::section::{Care, Section, Slices};
use super::slicing::session::Session;
use super::slicing::trace::{Resolution, Trace};
use super::target::Target;
use super::threads::unwatched;
use crate::homotopies::monomials::Term;
use crate::inspection::with_inspector;
use crate::math::random::Random;
use crate::math::ring::Ring;
use crate::math::tolerance::HALF_DIGITS;
use crate::model::description::Model;
use crate::model::frame::Axis;
use crate::model::kernels::Program;
use crate::options::{Options, StartSystem};
use crate::results::first_try::Opening;
use crate::results::store::OwnedStore;
use crate::settle::budget::has_wide_range;
use crate::settle::problem::{Derived, ExactProblem};
use crate::solve::root_set::RootSet;
use crate::start_systems::expansion::expand;
use crate::start_systems::polyhedral::Allowance;
use crate::status::Status;
use num_complex::Complex64;
use num_traits::ToPrimitive;

/// A start system with fewer paths than this takes about a second, whatever becomes of them.
const LEAST_PATHS: usize = 4096;
/// A search for mixed cells that takes no more steps than this, which is a third of a second, is made first.
const QUICK: Allowance = Allowance { steps: 200_000, ..Allowance::FULL };
/// So many paths are drawn to estimate the size of a witness set.
const SAMPLES: usize = 256;
/// Those cannot tell a larger one from one that is far too large.
const MOST_POINTS: usize = 16_384;
/// A witness point takes about six paths that sprint. A start system's path takes two, and far longer if it leads nowhere.
const PATHS_FOR_POINT: usize = 4;

/// The fibre, or the usual plan if that has been made on the way and is better. `None` leaves the usual plan to be made.
pub fn plan<'p>(program: Program<'p>, parameters: &[Complex64], options: &Options) -> Option<Setup<'p>> {
    let model = program.model;
    let is_free = options.start_system == StartSystem::Automatic && options.sprints() && !options.are_limited();
    if !is_free
        || model.has_surplus()
        || model.unknowns() == 1
        || model.bezout_number().is_some_and(|paths| paths < LEAST_PATHS)
    {
        return None;
    }
    let usual = Setup::new(program, parameters, options, QUICK).ok();
    let is_polyhedral = |setup: &Setup<'_>| setup.start_system() == StartSystem::Polyhedral;
    let is_good = |setup: &Setup<'_>| {
        setup.paths < LEAST_PATHS || (!is_polyhedral(setup) && setup.opening(Phase::Problem) != Opening::Careful)
    };
    if usual.as_ref().is_some_and(is_good) {
        return usual;
    }
    let most = usual.as_ref().map_or(MOST_POINTS, |setup| MOST_POINTS.min(setup.paths / PATHS_FOR_POINT));
    let target = Target::new(model, parameters, &mut Random::new(options.seed));
    // Such a problem may have true roots so large that the trace test in f64 takes them for infinite.
    let is_tame = !has_wide_range(&ExactProblem::new(model, &target.inputs, target.frame(), Derived::Functions));
    is_tame.then(|| from_fibre(program, target, options, most)).flatten().or(usual.filter(is_polyhedral))
}

fn from_fibre<'p>(program: Program<'p>, target: Target, options: &Options, most: usize) -> Option<Setup<'p>> {
    let (model, watch) = (program.model, &mut unwatched);
    let session = &mut Session::new(*options, watch);
    let line = [(); 2].map(|()| values(model, &target, &draw_point(&target.axes, session)));
    // One unknown mostly has far fewer points than a generic function, but it may not tell them apart.
    let forms = [vec![Complex64::ONE], session.draw(model.unknowns())];
    let mut roots = None;
    for form in forms {
        let curve = Curve::new(model, &target, &line, form, session)?;
        let points = curve.witness_set(most, session)?;
        if curve.tells_apart(&points) {
            roots = curve.fibre(&points, session);
            break;
        }
    }
    let (roots, origins) = (roots?, target.axes.iter().map(|axis| axis.origin));
    let roots = roots.concat().into_iter().zip(origins.cycle()).map(|(x, origin)| x - origin).collect();
    let rows = expand(model, &target.inputs, target.frame())?.into_iter().zip(&line[0]).map(|(mut row, side)| {
        let rounded = |value: crate::math::arithmetic::Exact| {
            Complex64::new(value.re.to_f64().unwrap_or(f64::NAN), value.im.to_f64().unwrap_or(f64::NAN))
        };
        let exponents = vec![0; model.unknowns()];
        let constant = Term { coefficient: rounded(row.remove(&exponents).unwrap_or_default()) - side, exponents };
        row.into_iter()
            .map(|(exponents, value)| Term { exponents, coefficient: rounded(value) })
            .chain([constant])
            .collect()
    });
    let rows = rows.collect();
    Some(Setup::from_fibre(program, target, options, rows, roots))
}

fn draw_point(axes: &[Axis], session: &mut Session<'_>) -> Vec<Complex64> {
    axes.iter().map(|axis| axis.origin + session.random.generic() * axis.unit).collect()
}

fn values(model: &Model<'_>, target: &Target, point: &[Complex64]) -> Vec<Complex64> {
    let mut values = vec![Complex64::ZERO; point.len()];
    with_inspector(model, &target.inputs, target.frame(), None, |inspector| {
        inspector.equations.values(point, &mut values)
    });
    values
}

/// `F = line[0] + s line[1]`, with the unknowns `s` and `u` after the system's.
struct Curve<'a> {
    model: &'a Model<'a>,
    target: &'a Target,
    line: &'a [Vec<Complex64>; 2],
    /// That of `u`.
    form: Vec<Complex64>,
    section: Section,
    slice: Slices,
}

impl<'a> Curve<'a> {
    fn new(
        model: &'a Model<'a>,
        target: &'a Target,
        line: &'a [Vec<Complex64>; 2],
        form: Vec<Complex64>,
        session: &mut Session<'_>,
    ) -> Option<Self> {
        let mut draft = Draft::new(model, &target.inputs, target.frame());
        let [s, u] = [(); 2].map(|()| draft.unknown(Axis::PLAIN));
        (draft.equations.len() == model.unknowns()).then_some(())?;
        for row in 0..model.unknowns() {
            let base = draft.parameter(line[0][row]);
            draft.equations[row] =
                draft.sub(&draft.equations[row], &draft.add(&base, &draft.mul(&s, &draft.number(line[1][row]))));
        }
        let unknowns: Vec<_> = (0..form.len()).map(|unknown| draft.coordinate(unknown)).collect();
        draft.require(&draft.sub(&draft.combination(&form, &unknowns), &u));
        let (span, slice) = ([draft.mul(&s, &u), s, u], session.draw(4));
        let section = Section::new(draft, &span, &slice, session).ok()?;
        Some(Self { model, target, line, form, section, slice })
    }

    /// Any point is on the slice of some parallel line's curve, and goes from there to this one's.
    fn samples(&self, session: &mut Session<'_>) -> Option<OwnedStore> {
        let (inputs, mut points, mut starts) = (self.section.inputs(&self.slice), Vec::new(), Vec::new());
        for _ in 0..SAMPLES {
            let point = draw_point(&self.target.axes, session);
            let u: Complex64 =
                coordinates(&self.section.axes, &point).zip(&self.form).map(|(x, factor)| x * factor).sum();
            let s = -(self.slice[2] * u + self.slice[3]) / (self.slice[0] * u + self.slice[1]);
            let bases = values(self.model, self.target, &point)
                .into_iter()
                .zip(&self.line[1])
                .map(|(value, way)| value - s * way);
            let mut ends = inputs.repeat(2);
            ends[self.target.inputs.len()..].iter_mut().zip(bases).for_each(|(entry, base)| *entry = base);
            points.extend(point.into_iter().chain([s, u]));
            starts.push(ends);
        }
        self.section.carry_each(&points, &|path| starts[path].clone(), Care::AnyRoot, session).ok()
    }

    /// `None` if it has more than so many points, or fails the trace test.
    fn witness_set(&self, most: usize, session: &mut Session<'_>) -> Option<Vec<Complex64>> {
        let (samples, unknowns) = (self.samples(session)?, self.model.unknowns());
        let (mut known, mut hits) = (RootSet::new(unknowns + 2, self.section.identity()), vec![0_usize; SAMPLES]);
        for (point, result) in samples.ends().filter(|(_, result)| result.is_simple) {
            known.add(point, result);
            hits[known.position(point, result)?] += 1;
        }
        // Chao's estimate (1984), from the points that were hit once and twice. It is low where some are far likelier than others.
        let [once, twice] = [1, 2].map(|times| hits.iter().filter(|&&own| own == times).count());
        (known.len() + once * once.saturating_sub(1) / (2 * twice + 2) <= most).then_some(())?;
        let trace = Trace { section: &self.section, resolution: Resolution::Double, traced: &[unknowns, unknowns + 1] };
        let mut search =
            Monodromy::new(trace, Aim::Complete { most: 2 * most, care: Care::AnyRoot }, &self.slice, &samples);
        search.run(session).ok()?;
        search.components().next()
    }

    /// Otherwise the trace test could pass with some of the points that share a value of `u`.
    fn tells_apart(&self, points: &[Complex64]) -> bool {
        let mut values: Vec<Complex64> =
            points.chunks(self.section.axes.len()).filter_map(|point| point.last().copied()).collect();
        values.sort_by(|a, b| a.re.total_cmp(&b.re));
        values.len() > SAMPLES / 8
            && values.windows(2).all(|pair| (pair[0] - pair[1]).l1_norm() > HALF_DIGITS * pair[0].l1_norm())
    }

    /// The points at which `s` is zero, in an order that does not depend on how they were found.
    fn fibre(&self, points: &[Complex64], session: &mut Session<'_>) -> Option<Vec<Vec<Complex64>>> {
        let (section, unknowns, level) = (&self.section, self.model.unknowns(), session.short());
        let product = [Complex64::ONE, -level, Complex64::ZERO, Complex64::ZERO];
        let found = section.carry([&self.slice, &product], points, Care::AllRoots, session).ok()?;
        found.results.iter().all(|end| end.status == Status::Regular).then_some(())?;
        let is_in_fibre = |point: &&[Complex64]| point[unknowns].l1_norm() < (point[unknowns + 1] - level).l1_norm();
        let mut roots: Vec<_> =
            found.points.chunks(unknowns + 2).filter(is_in_fibre).map(|point| point[..unknowns].to_vec()).collect();
        let key = |point: &[Complex64]| section.identity().key(point, 0);
        roots.sort_by(|a, b| key(a).total_cmp(&key(b)));
        Some(roots)
    }
}
