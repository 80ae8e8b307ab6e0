//! The numerical irreducible decomposition, from the lowest dimension up to where a count shows that there is nothing higher.

use super::component::Component;
use super::deflation::{deflate, resolution};
use super::real::folds::Folds;
use super::variety::Variety;
use super::witness_points::{Cut, cut, draw_slices};
use crate::error::Error;
use crate::math::elementary::Ball;
use crate::math::sorting::sort_by_key;
use crate::results::report::is_off_branch;
use crate::solve::slicing::monodromy::{Aim, Monodromy};
use crate::solve::slicing::section::Care;
use crate::solve::slicing::session::Session;
use crate::solve::slicing::trace::Trace;
use crate::solve::threads::{Progress, unwatched};
use crate::tracker::job::Ending;
use num_complex::Complex64;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

/// The irreducible components of a [`Variety`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Decomposition {
    pub(super) variety: Arc<Variety>,
    components: Vec<Component>,
    undecided: Vec<Undecided>,
    is_counted: bool,
    ending: Ending,
    pub(super) folds: OnceLock<Folds>,
}

/// What is left open in one dimension. Components of it may be missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Undecided {
    /// The dimension.
    pub dimension: usize,
    /// Witness points that are on none of the components, since their trace test has not passed, or since no sample of theirs
    /// had the principal square roots.
    pub points: usize,
    /// Paths that could have led to further witness points.
    pub failed_paths: usize,
}

impl Variety {
    /// Finds every irreducible component, on all cores. Every run gives the same answer.
    ///
    /// # Errors
    /// If an option is out of range, or one dimension needs more than a million paths.
    pub fn decompose(&self) -> Result<Decomposition, Error> {
        self.decompose_watched(unwatched)
    }

    /// The same, and it calls `watch` from time to time, with the components so far as its `roots`. If that gives `Break`, the
    /// result has what was found until then.
    ///
    /// # Errors
    /// As for [`decompose`](Self::decompose).
    pub fn decompose_watched(
        &self,
        mut watch: impl FnMut(Progress) -> ControlFlow<()> + Send,
    ) -> Result<Decomposition, Error> {
        self.options.check()?;
        let (components, undecided, folds) = Default::default();
        let mut parts = Decomposition {
            variety: Arc::new(self.clone()),
            components,
            undecided,
            is_counted: true,
            ending: Ending::Finished,
            folds,
        };
        match parts.climb(&mut Session::new(self.options, &mut watch)) {
            Err(Error::Cancelled) => (parts.ending, parts.is_counted) = (Ending::Stopped, false),
            other => other?,
        }
        parts.undecided.retain(|open| open.points + open.failed_paths > 0);
        sort_by_key(&mut parts.components, |own| Reverse((own.dimension(), own.degree(), own.multiplicity)));
        Ok(parts)
    }
}

impl Decomposition {
    /// From the highest dimension down, and within one from the highest degree. Isolated roots are the last.
    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// An entry for each dimension in which something is left open.
    pub fn undecided(&self) -> &[Undecided] {
        &self.undecided
    }

    /// Whether it ran to its end with nothing undecided. Otherwise components may be missing.
    pub fn is_complete(&self) -> bool {
        self.undecided.is_empty() && self.ending == Ending::Finished
    }

    /// Whether an exact count confirms the highest dimension, and the sum of its components' degrees with their multiplicities.
    pub fn is_counted(&self) -> bool {
        self.is_counted
    }

    /// Whether it ran to its end.
    pub fn ending(&self) -> Ending {
        self.ending
    }

    fn climb(&mut self, session: &mut Session<'_>) -> Result<(), Error> {
        let (variety, draft) = (self.variety.clone(), self.variety.draft());
        let (unknowns, lowest) = (variety.axes.len(), variety.axes.len().saturating_sub(draft.equations.len()));
        for dimension in lowest..=unknowns {
            let slices = draw_slices(unknowns, dimension, session);
            let Cut { roots, failed_paths, is_counted, may_have_more } =
                cut(&variety, &draft, &slices, dimension == lowest, session)?;
            self.is_counted = is_counted && (self.is_counted || !roots.is_empty());
            self.undecided.push(Undecided {
                dimension,
                points: if dimension == 0 { 0 } else { roots.len() },
                failed_paths,
            });
            let mut by_multiplicity = BTreeMap::<usize, Vec<Vec<Complex64>>>::new();
            for (mut point, result) in roots {
                point.iter_mut().filter(|_| result.is_real && dimension == 0).for_each(|x| x.im = 0.0);
                by_multiplicity.entry(result.multiplicity()).or_default().push(point);
            }
            for (multiplicity, points) in by_multiplicity {
                if dimension == 0 {
                    let root = |points| Component {
                        variety: variety.clone(),
                        deflated: None,
                        slices: Vec::new(),
                        points,
                        multiplicity,
                    };
                    self.components.extend(points.into_iter().filter(|point| variety.root(point).is_some()).map(root));
                } else {
                    self.split(&slices, multiplicity, points, is_counted, session)?;
                }
            }
            session.progress.roots = self.components.len();
            session.report()?;
            if !may_have_more {
                break;
            }
        }
        Ok(())
    }

    /// Monodromy may find more points, unless they are counted.
    fn split(
        &mut self,
        slices: &[Complex64],
        multiplicity: usize,
        points: Vec<Vec<Complex64>>,
        is_counted: bool,
        session: &mut Session<'_>,
    ) -> Result<(), Error> {
        let (variety, traced): (_, Vec<usize>) = (self.variety.clone(), (0..self.variety.axes.len()).collect());
        for (deflated, ends) in deflate(&variety, slices, multiplicity, points, session)? {
            let (deflated, most) = (Arc::new(deflated), if is_counted { ends.results.len() } else { usize::MAX });
            let trace = Trace { section: &deflated.section, resolution: resolution(&variety), traced: &traced };
            let mut search = Monodromy::new(trace, Aim::Split { most }, slices, &ends);
            let (before, outcome) = (search.len(), search.run(session));
            self.undecided.last_mut().into_iter().for_each(|open| open.points += search.len() - before);
            for points in search.components() {
                self.admit(
                    Component {
                        variety: variety.clone(),
                        deflated: Some(deflated.clone()),
                        slices: slices.to_vec(),
                        points,
                        multiplicity,
                    },
                    session,
                )?;
            }
            outcome?;
        }
        Ok(())
    }

    /// One on which a square root is nowhere principal has no root of the equations as written.
    fn admit(&mut self, component: Component, session: &mut Session<'_>) -> Result<(), Error> {
        let variety = &self.variety;
        let has_root = !variety.has_branches()
            || component.each_point().any(|point| variety.root(point).is_some())
            || match component.draw(1, session) {
                Err(Error::NoRootReached { .. }) if !self.has_constant_branch(&component, session)? => return Ok(()),
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                drawn => drawn.is_ok(),
            };
        self.undecided.last_mut().into_iter().for_each(|open| open.points -= component.degree());
        self.components.extend(has_root.then_some(component));
        Ok(())
    }

    /// Whether a square root has one value all over a component, and that is not the principal one. Otherwise it may be principal on a part
    /// that no sample has hit.
    fn has_constant_branch(&self, component: &Component, session: &mut Session<'_>) -> Result<bool, Error> {
        let Some(deflated) = &component.deflated else { return Ok(true) };
        let elsewhere = session.draw(component.slices.len());
        let moved =
            deflated.section.carry([&component.slices, &elsewhere], &component.points, Care::OwnEnd, session)?;
        let [here, there] = [&component.points, &moved.points].map(|points| self.variety.conditions(points));
        let poles = self.variety.model().translation.map_or(0, |own| own.poles);
        let is_constant =
            |(a, b): (&Ball, &Ball)| (a.value() - b.value()).norm() <= a.radius + b.radius && is_off_branch(*a);
        Ok(here.iter().zip(&there).skip(poles).any(is_constant))
    }
}
