//! A system of which some components are regular roots, once they are sliced.
//!
//! For a multiple component it is deflated (Leykin, Verschelde and Zhao, 2006): a generic vector in the kernel of the Jacobian joins
//! the unknowns, until there is no kernel but the tangents. All generic points of a component take the same steps.

use super::variety::Variety;
use crate::error::Error;
use crate::linear::least_squares::LeastSquares;
use crate::linear::pivoted::Pivoted;
use crate::math::complex::Cx;
use crate::math::ring::{Plain, Ring};
use crate::model::frame::{Axis, largest};
use crate::multiprecision::ball::Bits;
use crate::paths::store::OwnedStore;
use crate::settle::budget::has_wide_range;
use crate::solve::slicing::draft::Draft;
use crate::solve::slicing::section::Section;
use crate::solve::slicing::session::Session;
use crate::solve::slicing::trace::Resolution;
use num_complex::Complex64;
use std::collections::BTreeMap;

/// A pivot below this is zero. A multiple root has 12 digits at least.
const ZERO_PIVOT: f64 = 1e-9;

/// For each unknown so far, its entry of the kernel's vector: the factors of the new unknowns, and then a constant.
type Deflation = Vec<Vec<Complex64>>;

pub struct DeflatedSystem {
    pub section: Section,
    deflations: Vec<Deflation>,
}

/// Splits witness points of one multiplicity by the deflations that they need. It leaves out any that none makes regular.
pub fn deflate(
    variety: &Variety,
    slices: &[Complex64],
    multiplicity: usize,
    points: Vec<Vec<Complex64>>,
    session: &mut Session<'_>,
) -> Result<Vec<(DeflatedSystem, OwnedStore)>, Error> {
    let (mut pending, mut found) = (vec![(Vec::new(), points)], Vec::new());
    while let Some((deflations, points)) = pending.pop() {
        let draft = deflated(variety, &deflations);
        let span = draft.span(variety.axes.len());
        let section = match Section::new(draft, &span, slices, session) {
            Err(_) if !deflations.is_empty() => continue,
            section => section?,
        };
        let mut by_nullity = BTreeMap::<usize, Vec<_>>::new();
        for point in points {
            let jacobian = (multiplicity > 1).then(|| Jacobian::new(&section, slices, &point, session));
            by_nullity.entry(jacobian.as_ref().map_or(0, Jacobian::nullity)).or_default().push((point, jacobian));
        }
        let regular = by_nullity.remove(&0);
        // Each step lowers the multiplicity.
        for (nullity, points) in by_nullity.into_iter().filter(|_| deflations.len() + 1 < multiplicity) {
            let rank = section.axes.len().saturating_sub(section.dimension + nullity);
            let vector: Deflation = match deflations.last() {
                // The same derivative again brings only one new equation for each of the first.
                Some(last) if rank == 0 && last[0].len() == 1 => last.clone(),
                _ => section.axes.iter().map(|_| session.draw(rank + 1)).collect(),
            };
            let lift = |(point, jacobian): (Vec<_>, Option<Jacobian>)| {
                Some([point, jacobian?.kernel(&section, &vector)].concat())
            };
            let points = points.into_iter().filter_map(lift).collect();
            pending.push(([&deflations[..], &[vector]].concat(), points));
        }
        if let Some(regular) = regular {
            let ends = section.check(
                slices,
                &regular.into_iter().flat_map(|(point, _)| point).collect::<Vec<_>>(),
                session,
            )?;
            found.push((DeflatedSystem { section, deflations }, ends));
        }
    }
    Ok(found)
}

fn deflated(variety: &Variety, deflations: &[Deflation]) -> Draft {
    let mut draft = variety.draft();
    for deflation in deflations {
        let mut parts: Vec<_> = (1..deflation[0].len()).map(|_| draft.unknown(Axis::PLAIN)).collect();
        parts.push(draft.integer(1));
        let entry =
            |(row, axis): (&Vec<_>, &Axis)| draft.mul(&draft.combination(row, &parts), &draft.number(axis.unit));
        let vector: Vec<_> = deflation.iter().zip(&draft.axes).map(entry).collect();
        draft.equations.clone().iter().for_each(|equation| draft.require(&draft.slope(equation, &vector)));
    }
    draft
}

impl DeflatedSystem {
    /// Without its slices.
    pub fn draft(&self, variety: &Variety) -> Draft {
        deflated(variety, &self.deflations)
    }
}

/// That of the trace tests of a problem's components.
pub fn resolution(variety: &Variety) -> Resolution {
    /// A fraction of more bits has digits beyond those that double-double's test sees.
    const LONGEST: u64 = 160;
    let (problem, model) = (variety.exact(), variety.model());
    let is_exact = !(problem.has_rounded_parameters()
        || problem.has_functions()
        || model.has_rounded_constant()
        || variety.options.tolerance.is_some());
    if is_exact && (has_wide_range(&problem) || problem.height() > LONGEST) {
        Resolution::Exact(Bits(problem.resolution()))
    } else {
        Resolution::Data { parameters: model.parameters() }
    }
}

/// That of a section at a point, row by row. Each row is divided by its size nearby, since at the point all of it may vanish.
struct Jacobian {
    entries: Vec<Cx<f64>>,
    scales: Vec<f64>,
}

impl Jacobian {
    fn new(section: &Section, slices: &[Complex64], point: &[Complex64], session: &mut Session<'_>) -> Self {
        let scales: Vec<f64> = point.iter().zip(&section.axes).map(|(&x, axis)| axis.scale(x)).collect();
        let beside: Vec<_> =
            point.iter().zip(&scales).map(|(x, scale)| x + session.random.generic() * scale / 4.0).collect();
        let [mut entries, nearby] = [point, &beside].map(|point| section.linearise(slices, point).jacobian);
        for (row, nearby) in entries.chunks_mut(scales.len()).zip(nearby.chunks(scales.len())) {
            let size =
                largest(row.iter().chain(nearby).zip(scales.iter().cycle()).map(|(entry, scale)| entry.size() * scale));
            row.iter_mut().for_each(|entry| *entry = entry.scale(size.max(f64::MIN_POSITIVE).recip()));
        }
        Self { entries, scales }
    }

    fn nullity(&self) -> usize {
        let (size, mut entries) = (self.scales.len(), self.entries.clone());
        let mut sizes = [&self.scales[..], &vec![1.0; size]].concat();
        Pivoted::scaled(&Plain, &mut entries, &mut sizes, &mut vec![[0; 2]; size]);
        size - sizes[..size].iter().take_while(|&&pivot| pivot > ZERO_PIVOT).count()
    }

    /// The new unknowns of a deflation, for which its vector is in the kernel of all rows but the slices.
    fn kernel(&self, section: &Section, deflation: &Deflation) -> Vec<Complex64> {
        let mut factors = vec![Complex64::ZERO; deflation[0].len() - 1];
        let memory = &mut vec![Complex64::ZERO; LeastSquares::memory(factors.len())];
        let mut problem = LeastSquares::new(memory, f64::EPSILON * ZERO_PIVOT, &factors);
        for row in self.entries.chunks(self.scales.len()).skip(section.dimension) {
            let terms = |column: usize| {
                row.iter()
                    .zip(deflation)
                    .zip(&section.axes)
                    .map(move |((&slope, own), axis)| Complex64::from(slope) * own[column] * axis.unit)
            };
            let mut row: Vec<Complex64> = (0..=factors.len()).map(|column| terms(column).sum()).collect();
            row[factors.len()] *= -1.0;
            problem.add(&mut row);
        }
        problem.solve(&mut factors);
        factors
    }
}
