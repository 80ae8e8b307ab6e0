//! A start system for equations that are combinations of the same few polynomials, as those of pole placement are of a matrix's minors.
//!
//! Such equations can have far fewer roots than their degrees or their monomials promise. Monomials belong to one part if their
//! coefficients have the same ratio in all equations. The start system is a generic combination of the parts. Its roots are
//! a witness set of the irreducible variety that the parts trace out, so monodromy finds them all, and a trace test says when it has.
//! No path leads to a point at which all parts vanish, so an exact count must show that none of those is isolated.

use super::setup::Setup;
use super::slicing::draft::{Draft, nearest_power_of_two};
use super::slicing::monodromy::{Aim, Monodromy};
use super::slicing::section::{Care, Section};
use super::slicing::session::Session;
use super::slicing::trace::{Resolution, Trace};
use super::target::Target;
use super::threads::unwatched;
use crate::algebra::field::Work;
use crate::homotopies::terms::table::Term;
use crate::math::arithmetic::{Exact, exact};
use crate::math::random::Random;
use crate::math::ring::Ring;
use crate::math::sorting::sort;
use crate::model::frame::Axis;
use crate::model::kernels::Program;
use crate::options::{Options, StartSystem};
use crate::settle::budget;
use crate::settle::elimination::Rows;
use crate::settle::problem::{Derived, ExactProblem};
use crate::settle::sieve::Sieve;
use crate::sprint::dispatch::is_possible;
use crate::start_systems::expansion::{Exponents, Polynomial, expand};
use crate::start_systems::polyhedral::Allowance;
use num_complex::Complex64;
use num_traits::{One, ToPrimitive, Zero};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// A start system with fewer paths than this takes about a second, whatever becomes of them.
const LEAST_PATHS: usize = 4096;
/// A search for mixed cells that takes no more steps than this, which is a fifth of a second, is made first.
const QUICK: Allowance = Allowance { steps: 40_000, ..Allowance::FULL };
/// Where that has not told the paths, so many roots may be found. To give up there costs some seconds, and the search would take longer.
const MOST_ROOTS: usize = 1 << 15;
/// A root takes about five paths that sprint. A path that leads nowhere costs twenty.
const PATHS_FOR_ROOT: usize = 2;
/// The search starts from so many points, which fill the lanes.
const SEEDS: usize = 64;

/// `None` leaves the usual plan to be made. It gives that plan, if it has made it on the way and found it better.
pub fn plan<'p>(program: Program<'p>, parameters: &[Complex64], options: &Options) -> Option<Setup<'p>> {
    let (model, unknowns) = (program.model, program.model.unknowns());
    let is_free =
        options.start_system == StartSystem::Automatic && is_possible(model, options) && !options.are_limited();
    // The start system has every unknown in every row.
    let is_dense = !model.has_surplus() && model.lu.occupied().count() == unknowns * unknowns;
    (is_free && is_dense && model.bezout_number().is_none_or(|paths| paths >= LEAST_PATHS)).then_some(())?;
    let target = Target::new(model, parameters, &mut Random::new(options.seed));
    let rows = expand(model, parameters, target.frame())?;
    let parts = parts(&rows)?;
    let usual = Setup::new(program, parameters, options, QUICK).ok();
    if usual.as_ref().is_some_and(|setup| setup.paths() < LEAST_PATHS || setup.is_fruitful()) {
        return usual;
    }
    let usual = usual.filter(|setup| setup.start.system() == StartSystem::Polyhedral);
    let most = usual.as_ref().map_or(MOST_ROOTS, |setup| setup.paths() / PATHS_FOR_ROOT);
    let family = Family::new(parts, &target.axes);
    // Such curves may all be at a pole, or on another branch of a square root.
    let is_clear =
        |has_curves: &bool| !has_curves || model.translation.is_none_or(|own| own.conditions.results.is_empty());
    let Some(has_curves) = family.has_common_curves(options).filter(is_clear) else { return usual };
    let Some((coefficients, roots)) = family.generic_roots(most, options) else { return usual };
    let polynomials = rows
        .iter()
        .zip(coefficients.chunks(family.parts.len()))
        .map(|(row, own)| family.combine(own, family.size(row)))
        .collect();
    let mut setup = Setup::with_start(program, target, options, polynomials, roots);
    setup.has_curves = has_curves;
    Some(setup)
}

/// The last has the constant term, if there is one. `None` if no two equations share a part that is more than a monomial.
fn parts(rows: &[Polynomial]) -> Option<Vec<Polynomial>> {
    let monomials: BTreeSet<&Exponents> = rows.iter().flat_map(|row| row.keys()).collect();
    let (mut parts, mut by_column, mut is_shared) = (Vec::<Polynomial>::new(), HashMap::new(), false);
    for monomial in monomials {
        let column: Vec<(usize, &Exact)> =
            rows.iter().enumerate().filter_map(|(row, own)| Some((row, own.get(monomial)?))).collect();
        let ratio = |own: &Exact| {
            if own.im.is_zero() && column[0].1.im.is_zero() {
                (&own.re / &column[0].1.re).into()
            } else {
                own / column[0].1
            }
        };
        // Fractions are in their lowest terms, and their own hash would run Euclid's algorithm.
        let key =
            |(row, own): &(usize, &Exact)| (*row, [ratio(own)].map(|Exact { re, im }| (re.into_raw(), im.into_raw())));
        let part = *by_column.entry(column.iter().map(key).collect::<Vec<_>>()).or_insert(parts.len());
        is_shared |= part < parts.len() && column.len() > 1;
        parts.resize(parts.len().max(part + 1), Polynomial::new());
        parts[part].insert(monomial.clone(), column[0].1.clone());
    }
    parts.reverse();
    is_shared.then_some(parts)
}

fn rounded(value: &Exact) -> Complex64 {
    let [re, im] = [&value.re, &value.im].map(|part| part.to_f64().unwrap_or(f64::NAN));
    Complex64::new(re, im)
}

/// The unknowns are measured from the origin.
struct Family {
    /// Each has terms of size 1 at the units.
    parts: Vec<Polynomial>,
    units: Vec<f64>,
}

impl Family {
    fn new(parts: Vec<Polynomial>, axes: &[Axis]) -> Self {
        let mut own =
            Self { parts: Vec::new(), units: axes.iter().map(|axis| nearest_power_of_two(axis.unit)).collect() };
        for part in parts {
            // Most ratios within a part are small integers, and cost the kernels nothing.
            let first = part.values().next().cloned().unwrap_or_else(Exact::one);
            let part: Polynomial = part.into_iter().map(|(monomial, own)| (monomial, own / &first)).collect();
            let scale = exact(nearest_power_of_two(own.size(&part)).recip().into()).unwrap_or_else(Exact::one);
            own.parts.push(part.into_iter().map(|(monomial, own)| (monomial, own * &scale)).collect());
        }
        own
    }

    /// That of the largest term, at the units.
    fn size(&self, polynomial: &Polynomial) -> f64 {
        let units: Vec<Complex64> = self.units.iter().map(Complex64::from).collect();
        terms(polynomial, &units).map(|term| term.l1_norm()).fold(0.0, f64::max)
    }

    fn combine(&self, coefficients: &[Complex64], size: f64) -> Vec<Term> {
        let scaled = self.parts.iter().zip(coefficients).flat_map(|(part, factor)| {
            part.iter().map(move |(monomial, own)| (monomial, rounded(own) * factor * size))
        });
        BTreeMap::from_iter(scaled)
            .into_iter()
            .map(|(exponents, coefficient)| Term { exponents: exponents.clone(), coefficient })
            .collect()
    }

    /// The coefficients of a generic system, row by row, and its roots in an order that does not depend on how they were found.
    /// `None` if it has more than so many, or they fail the trace test.
    fn generic_roots(&self, most: usize, options: &Options) -> Option<(Vec<Complex64>, Vec<Complex64>)> {
        let (watch, unknowns, width) = (&mut unwatched, self.units.len(), self.parts.len());
        let session = &mut Session::new(*options, watch);
        let (coefficients, traced) = (session.draw(unknowns * width), session.draw(width));
        let section = self.section(&coefficients, &traced, session)?;
        // Any point is a root for some factors of the last part, and goes from there to the generic ones.
        let (mut points, mut ends) = (Vec::new(), Vec::new());
        for _ in 0..SEEDS {
            let point: Vec<Complex64> = self.units.iter().map(|unit| session.random.generic() * unit).collect();
            let values: Vec<Complex64> = self.parts.iter().map(|part| terms(part, &point).sum()).collect();
            let combined =
                |row: &[Complex64]| row.iter().zip(&values).map(|(factor, value)| factor * value).sum::<Complex64>();
            let mut start = coefficients.clone();
            start.chunks_mut(width).for_each(|row| row[width - 1] -= combined(row) / values[width - 1]);
            ends.push([section.inputs(&start), section.inputs(&coefficients)].concat());
            points.extend(point.into_iter().chain([combined(&traced) / values[width - 1]]));
        }
        let seeds = section.carry_each(&points, &|path| ends[path].clone(), Care::AnyRoot, session).ok()?;
        let trace = Trace { section: &section, resolution: Resolution::Data { parameters: 0 }, traced: &[unknowns] };
        let mut search = Monodromy::new(trace, Aim::Complete { most, care: Care::AnyRoot }, &coefficients, &seeds);
        search.run(session).ok()?;
        // Where the parts do not tell all points apart, a few could pass the test by chance.
        let roots = search.components().next().filter(|_| search.len() > SEEDS)?;
        let (mut roots, key): (Vec<_>, _) =
            (roots.chunks(unknowns + 1).map(|root| &root[..unknowns]).collect(), |point| {
                section.identity().key(point, 0)
            });
        sort(&mut roots, |a, b| key(a).total_cmp(&key(b)));
        Some((coefficients, roots.concat()))
    }

    /// Whether all parts vanish on some curve. `None` if they do at an isolated point, or if that is not soon known.
    fn has_common_curves(&self, options: &Options) -> Option<bool> {
        let (draft, equations) = self.draft();
        let model = Draft { equations, ..draft }.compile(&[]).ok()?;
        let target = Target::new(model.get(), &[], &mut Random::new(options.seed));
        let sieve =
            Sieve::new(ExactProblem::new(model.get(), &target.inputs, target.frame(), Derived::Functions), *options);
        let count = sieve.elimination(Rows::AsWritten).count(0, &Work::new(budget::FAMILY, &|| false)).ok()?;
        count.multiplicities.is_empty().then_some(count.has_curves)
    }

    /// Its last unknown is the combination of the parts that is `traced`, over the last part.
    fn section(&self, coefficients: &[Complex64], traced: &[Complex64], session: &mut Session<'_>) -> Option<Section> {
        let (mut draft, parts) = self.draft();
        let quotient = draft.unknown(Axis::PLAIN);
        draft.require(&draft.sub(&draft.combination(traced, &parts), &draft.mul(&quotient, parts.last()?)));
        Section::new(draft, &parts, coefficients, session).ok()
    }

    /// One with no equations, and the parts on it.
    fn draft(&self) -> (Draft, Vec<hc_compiler::Polynomial>) {
        let mut draft = Draft::default();
        let unknowns: Vec<_> = self.units.iter().map(|&unit| draft.unknown(Axis { unit, ..Axis::PLAIN })).collect();
        let monomial = |exponents: &Exponents| {
            let factors = unknowns
                .iter()
                .zip(exponents)
                .flat_map(|(unknown, &power)| std::iter::repeat_n(unknown, power as usize));
            factors.fold(draft.integer(1), |product, factor| draft.mul(&product, factor))
        };
        let part = |part: &Polynomial| {
            let monomials: Vec<_> = part.keys().map(monomial).collect();
            draft.dot(part.values().map(|own| draft.bench.constant(own.clone(), 0.0)).zip(&monomials))
        };
        let parts = self.parts.iter().map(part).collect();
        (draft, parts)
    }
}

/// The value of each at a point.
fn terms(polynomial: &Polynomial, point: &[Complex64]) -> impl Iterator<Item = Complex64> {
    polynomial.iter().map(|(exponents, own)| {
        point.iter().zip(exponents).fold(rounded(own), |term, (x, &power)| term * x.powu(power))
    })
}
