//! The calls for single points: values, paths, derivatives and proofs.

use super::roots::Root;
use super::system::{System, complex};
use crate::certification::certificate::{Candidate, Certificate};
use crate::error::Error;
use crate::family::single::with_alone_on_heap;
use crate::family::{check_length, check_point, to_tracked};
use crate::model::problem::linearised;
use crate::model::system::Scalar;
use crate::options::Options;
use crate::paths::pass::Unobserved;
use crate::results::precise::Precise;
use num_complex::Complex64;

impl System {
    /// Whether these are the parameters of a problem.
    ///
    /// # Errors
    /// If there are too few or too many, or one or a function of them is not finite.
    pub fn check<T: Scalar>(&self, parameters: &[T]) -> Result<(), Error> {
        to_tracked(self.model(), &complex(parameters)).map(drop)
    }

    /// The value of each equation at a point, and a row with its derivatives by the unknowns. They are those of a compiled
    /// [`Problem`](crate::public::Problem).
    ///
    /// # Errors
    /// If a slice has the wrong length, or a number is not finite.
    pub fn linearise(
        &self,
        parameters: &[impl Scalar],
        point: &[impl Scalar],
    ) -> Result<(Vec<Complex64>, Vec<Vec<Complex64>>), Error> {
        let (model, point) = (self.model(), complex(point));
        self.check(parameters).and(check_point(model, &point)).map(|()| linearised(model, &complex(parameters), &point))
    }

    /// Follows a root of the problem `from` along the straight segment to the problem `to`. Three correct digits of it are enough.
    ///
    /// # Errors
    /// As for [`track_with`](crate::public::track_with), and if a slice has the wrong length.
    pub fn track(
        &self,
        from: &[impl Scalar],
        to: &[impl Scalar],
        root: &[impl Scalar],
        options: &Options,
    ) -> Result<Root<'_>, Error> {
        with_alone_on_heap(self.program(), *options, |alone| {
            let result = alone.track([&complex(from), &complex(to)], &complex(root), &mut Unobserved)?;
            Ok(Root::plain(self.model(), 0, alone.scratch.report.to_vec().into(), result))
        })
    }

    /// The derivatives of a regular root by the parameters, with a row for each unknown. Three correct digits of it are enough.
    ///
    /// # Errors
    /// If a slice has the wrong length, a number is not finite, or the point is no root or a singular one.
    pub fn sensitivity(&self, parameters: &[impl Scalar], root: &[impl Scalar]) -> Result<Vec<Vec<Complex64>>, Error> {
        let mut columns = vec![Complex64::ZERO; self.unknown_names().len() * self.parameter_names().len()];
        with_alone_on_heap(self.program(), Options::new(), |alone| {
            alone.differentiate(&complex(parameters), &complex(root), &mut columns)
        })?;
        Ok((0..root.len()).map(|unknown| columns.iter().skip(unknown).step_by(root.len()).copied().collect()).collect())
    }

    /// Tries to prove, for each of a problem's roots, that a small box near it holds exactly one root.
    ///
    /// # Errors
    /// If there are more equations than unknowns, or a slice has the wrong length.
    pub fn certify<'r>(
        &self,
        parameters: &[impl Scalar],
        roots: impl IntoIterator<Item = Root<'r>>,
    ) -> Result<Certificate, Error> {
        self.prove(
            &complex(parameters),
            &roots.into_iter().map(|root| Candidate::new(root.point(), root.precise)).collect::<Vec<_>>(),
        )
    }

    /// The same for any points.
    ///
    /// # Errors
    /// As for [`certify`](Self::certify).
    pub fn certify_points<T: Scalar>(
        &self,
        parameters: &[impl Scalar],
        points: &[impl AsRef<[T]>],
    ) -> Result<Certificate, Error> {
        let candidates =
            points.iter().map(|point| Candidate::new(&complex(point.as_ref()), (const { &Precise::NONE }, 0)));
        self.prove(&complex(parameters), &candidates.collect::<Vec<_>>())
    }

    fn prove(&self, parameters: &[Complex64], candidates: &[Candidate<'_>]) -> Result<Certificate, Error> {
        check_length("parameters", self.model().given_names(), parameters.len())?;
        candidates
            .iter()
            .try_for_each(|candidate| check_length("unknowns", self.model().declared_names(), candidate.point.len()))?;
        self.is_square().then(|| Certificate::plain(self.0.clone(), parameters, candidates)).ok_or(Error::NotSquare)
    }
}
