//! What is proved about a set of points.

use super::conjugation::Conjugation;
use super::enclosure::{Enclosure, Reality};
use super::krawczyk::{self, Proved};
use super::unproved::Unproved;
use super::{bound, distinct, precise, translated};
use crate::error::Error;
use crate::family::check_parameters;
use crate::model::description::Model;
use crate::model::problem::Problem;
use crate::model::system::{Square, System, Vector, model};
use crate::multiprecision::ball::BigBall;
use crate::parallel;
use crate::results::precise::Precise;
use crate::results::roots::Roots;
use num_complex::Complex64;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// A thread takes so many points at a time. Fewer are not worth a second thread.
const POINTS_FOR_THREAD: usize = 128;

/// What [`certify`] takes: [`Roots`], of which it tries the isolated ones, or a slice, array or `Vec` of points.
pub trait Candidates<Point>: sealed::Candidates<Point> {}

impl<Point, T: sealed::Candidates<Point> + ?Sized> Candidates<Point> for T {}

mod sealed {
    pub trait Candidates<Point> {
        fn candidates(&self) -> Vec<super::Candidate<'_>>;
    }
}

/// A point that may be a root.
pub struct Candidate<'a> {
    pub point: Vec<Complex64>,
    /// What is tracked of it, where that is known to more digits.
    tracked: Option<&'a [BigBall]>,
}

impl<'a> Candidate<'a> {
    pub fn new(point: &[Complex64], (precise, path): (&'a Precise, usize)) -> Self {
        Self { point: point.to_vec(), tracked: precise.roots.get(&path).map(|root| &root.tracked[..]) }
    }
}

impl<S: System> sealed::Candidates<S::Point> for Roots<'_, S> {
    fn candidates(&self) -> Vec<Candidate<'_>> {
        let precise = self.precise.as_deref().unwrap_or(const { &Precise::NONE });
        self.isolated().map(|root| Candidate::new(root.point().as_ref(), (precise, root.path()))).collect()
    }
}

impl<Point: Vector> sealed::Candidates<Point> for [Point] {
    fn candidates(&self) -> Vec<Candidate<'_>> {
        self.iter().map(|point| Candidate { point: point.as_ref().to_vec(), tracked: None }).collect()
    }
}

impl<Point: Vector, const K: usize> sealed::Candidates<Point> for [Point; K] {
    fn candidates(&self) -> Vec<Candidate<'_>> {
        self[..].candidates()
    }
}

impl<Point: Vector> sealed::Candidates<Point> for Vec<Point> {
    fn candidates(&self) -> Vec<Candidate<'_>> {
        self[..].candidates()
    }
}

/// Tries to prove, for each candidate, that a small box near it holds exactly one root of the problem as written.
pub fn certify<P: Problem>(
    problem: &P,
    candidates: &(impl Candidates<<P::System as System>::Point> + ?Sized),
) -> Certificate
where
    P::System: Square,
{
    Certificate::plain(Arc::new(model::<P::System>()), problem.parameters().as_ref(), &candidates.candidates())
}

/// [`certify`] for a system in isotropic coordinates, where a root is real if unknown `partners[i]` is the conjugate
/// of unknown `i`, for each `i`.
///
/// # Errors
/// If a parameter is not finite, or conjugating and swapping partners does not take each equation to an equation.
/// That is shown only for polynomials with no `output`, `require` or cost.
pub fn certify_isotropic<P: Problem>(
    problem: &P,
    candidates: &(impl Candidates<<P::System as System>::Point> + ?Sized),
    partners: &[usize],
) -> Result<Certificate, Error>
where
    P::System: Square,
{
    let (model, parameters) = (model::<P::System>(), problem.parameters());
    check_parameters(model, parameters.as_ref())?;
    let conjugation = Some(Conjugation::with_partners(model, parameters.as_ref(), partners))
        .filter(|conjugation| conjugation.is_symmetry);
    Ok(Certificate::new(
        Arc::new(model),
        parameters.as_ref(),
        &candidates.candidates(),
        &conjugation.ok_or(Error::NotConjugatePartners)?,
    ))
}

/// Keeps a model for as long as a certificate may need it.
pub(crate) trait Keeper: Send + Sync + std::panic::RefUnwindSafe {
    fn model(&self) -> &Model<'_>;
}

impl Keeper for &'static Model<'static> {
    fn model(&self) -> &Model<'_> {
        self
    }
}

/// The result of [`certify`]. Its counts are theorems: the problem has at least so many roots of each kind.
#[derive(Clone)]
#[must_use]
pub struct Certificate {
    system: Arc<dyn Keeper>,
    parameters: Vec<Complex64>,
    proofs: Vec<Result<Enclosure, Unproved>>,
    is_complete: OnceLock<bool>,
}

impl Certificate {
    pub(crate) fn plain(system: Arc<dyn Keeper>, parameters: &[Complex64], candidates: &[Candidate<'_>]) -> Self {
        let conjugation = Conjugation::plain(system.model(), parameters);
        Self::new(system, parameters, candidates, &conjugation)
    }

    fn new(
        system: Arc<dyn Keeper>,
        parameters: &[Complex64],
        candidates: &[Candidate<'_>],
        conjugation: &Conjugation,
    ) -> Self {
        let model = system.model();
        let is_enough = |proved: &Proved| !conjugation.is_symmetry || conjugation.reality(proved) != Reality::Undecided;
        let enclosed = translated::parameters(model.translation, model.parameters(), parameters);
        let prove = |Candidate { point, tracked }: &Candidate<'_>| {
            let parameters = enclosed.as_ref().map_err(|&reason| reason)?;
            let lifted = translated::lifted(model, parameters, point)?;
            let plainly = || krawczyk::prove(model, parameters, &lifted, is_enough);
            let precisely = || {
                let inputs: Vec<_> = parameters.iter().map(|disc| disc.value()).collect();
                precise::prove(model, &inputs, &lifted, *tracked)
            };
            // Of a cluster, the point in f64 may be nearer to another root than to its own.
            let proved = match tracked.map_or_else(plainly, |_| precisely()) {
                Ok(proved) if is_enough(&proved) => proved,
                first if tracked.is_some() => first.or_else(|_| plainly())?,
                first => precisely().or(first)?,
            };
            let reality = conjugation.reality(&proved);
            let Some(own) = model.translation else {
                return Ok(Enclosure {
                    signs: conjugation.signs(&proved, reality),
                    proved,
                    declared: None,
                    reality,
                    is_distinct: false,
                });
            };
            let declared = translated::declared(own, parameters, &proved.inner)?;
            let reality = translated::reality(reality, &declared);
            Ok(Enclosure {
                signs: translated::signs(own, reality, &declared),
                proved,
                declared: Some(declared),
                reality,
                is_distinct: false,
            })
        };
        let mut proofs = parallel::flat_map(candidates, POINTS_FOR_THREAD, |some| some.iter().map(prove).collect());
        distinct::mark(&mut proofs.iter_mut().flatten().collect::<Vec<_>>());
        Self { system, parameters: parameters.to_vec(), proofs, is_complete: OnceLock::new() }
    }

    /// For each candidate in turn, its box or the reason why it has none.
    pub fn proofs(&self) -> &[Result<Enclosure, Unproved>] {
        &self.proofs
    }

    fn count(&self, is_wanted: impl Fn(Reality) -> bool) -> usize {
        self.proofs.iter().flatten().filter(|enclosure| enclosure.is_distinct && is_wanted(enclosure.reality)).count()
    }

    /// The roots that are proved to be distinct.
    pub fn distinct(&self) -> usize {
        self.count(|_| true)
    }

    /// Of those, the ones that are proved real.
    pub fn real(&self) -> usize {
        self.count(|reality| reality == Reality::Real)
    }

    /// Of those, the ones that are proved not real.
    pub fn not_real(&self) -> usize {
        self.count(|reality| reality == Reality::NotReal)
    }

    /// Whether the problem is proved to have no other isolated root: the distinct roots reach Bézout's number, or the
    /// mixed volume with the origin added to each support. The first call may have to compute the latter.
    pub fn is_complete(&self) -> bool {
        *self.is_complete.get_or_init(|| bound::is_reached(self.system.model(), &self.parameters, self.distinct()))
    }
}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Certificate").field("proofs", &self.proofs).finish_non_exhaustive()
    }
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (distinct, real, not_real) = (self.distinct(), self.real(), self.not_real());
        let unproved = self.proofs.iter().filter(|proof| proof.is_err()).count();
        write!(
            f,
            "proved {distinct} distinct: {real} real, {not_real} not real, {} undecided; {unproved} unproved",
            distinct - real - not_real
        )
    }
}
