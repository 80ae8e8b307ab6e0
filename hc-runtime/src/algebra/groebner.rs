//! Gröbner bases, by Buchberger's algorithm with Gebauer and Möller's criteria. All pairs of one degree are reduced together.

use super::field::{Done, Field};
use super::monomials::{Monomial, Monomials};
use super::polynomials::Polynomial;
use super::reduction::{Matrix, Multiple};
use crate::math::sorting::{sort, sort_by_key};
use std::collections::HashMap;

/// Which of a run's rows left a remainder. Most do not, and a second run on the same equations leaves those out.
pub enum Trace<'a> {
    Record(&'a mut Vec<bool>),
    Replay(&'a [bool]),
}

struct Pair {
    lcm: Monomial,
    members: [usize; 2],
}

pub struct Basis<F: Field> {
    /// Each has its largest term first, with the coefficient 1.
    all: Vec<Polynomial<F>>,
    /// The first monomials that no other divides, each with its polynomial.
    minimal: Vec<(Monomial, usize)>,
}

impl<F: Field> Basis<F> {
    pub fn new(
        field: &F,
        monomials: &mut Monomials,
        mut equations: Vec<Polynomial<F>>,
        mut trace: Trace<'_>,
    ) -> Done<Self> {
        equations.retain(|equation| !equation.is_empty());
        equations.iter_mut().for_each(|terms| sort(terms, |a, b| monomials.falling(a.0, b.0)));
        let (mut basis, mut pairs) = (Self { all: Vec::new(), minimal: Vec::new() }, Vec::<Pair>::new());
        loop {
            let waiting = pairs.iter().map(|pair| pair.lcm).chain(equations.iter().map(|terms| terms[0].0));
            let Some(degree) = waiting.map(|monomial| monomials.degree(monomial)).min() else { return Ok(basis) };
            let inputs: Vec<_> = equations.extract_if(.., |terms| monomials.degree(terms[0].0) == degree).collect();
            let chosen = pairs.extract_if(.., |pair| monomials.degree(pair.lcm) == degree);
            let mut halves: Vec<_> =
                chosen.flat_map(|Pair { lcm, members }| members.map(|member| (lcm, member))).collect();
            // A replay meets other monomials, and numbers them otherwise, but it must have the same rows.
            sort(&mut halves, |a, b| monomials.falling(b.0, a.0).then(a.1.cmp(&b.1)));
            halves.dedup();
            let mut found = basis.reduce(field, monomials, &halves, &inputs, &mut trace)?;
            sort(&mut found, |a, b| monomials.falling(a[0].0, b[0].0));
            for polynomial in found {
                field.spend(0, pairs.len() + basis.minimal.len() * (20 + 3 * monomials.unknowns()))?;
                basis.insert(monomials, polynomial, &mut pairs);
            }
            if basis.has_no_roots() {
                return Ok(basis);
            }
        }
    }

    /// `halves` has the two members of each pair, with their least common multiple. The first for each clears the others.
    fn reduce(
        &self,
        field: &F,
        monomials: &mut Monomials,
        halves: &[(Monomial, usize)],
        inputs: &[Polynomial<F>],
        trace: &mut Trace<'_>,
    ) -> Done<Vec<Polynomial<F>>> {
        let mut first = HashMap::new();
        let mut rows: Vec<Multiple<'_, _>> = inputs.iter().map(|terms| (Monomial::ONE, &terms[..])).collect();
        for &(lcm, member) in halves {
            if *first.entry(lcm).or_insert(member) != member {
                rows.push((monomials.quotient(lcm, self.all[member][0].0), &self.all[member]));
            }
        }
        if let Trace::Replay(trace) = trace {
            rows.retain(|_| trace.split_off_first().is_none_or(|&is_useful| is_useful));
        }
        let divisor = |monomials: &Monomials, monomial: Monomial| {
            first.get(&monomial).map(|&member| &self.all[member][..]).or_else(|| self.divisor(monomials, monomial))
        };
        let mut found = Matrix::new(field, monomials, &rows, self.minimal.len(), &divisor)?.echelon()?;
        if let Trace::Record(trace) = trace {
            trace.extend(found.iter().map(|terms| !terms.is_empty()));
        }
        found.retain(|terms| !terms.is_empty());
        Ok(found)
    }

    fn insert(&mut self, monomials: &mut Monomials, polynomial: Polynomial<F>, pairs: &mut Vec<Pair>) {
        let (own, index) = (polynomial[0].0, self.all.len());
        pairs.retain(|&Pair { lcm, members }| {
            !monomials.divides(own, lcm) || members.iter().any(|&each| monomials.lcm(own, self.all[each][0].0) == lcm)
        });
        let mut candidates = Vec::new();
        for &(other, member) in &self.minimal {
            let lcm = monomials.lcm(own, other);
            let has_common_factor = monomials.degree(lcm) < monomials.degree(own) + monomials.degree(other);
            candidates.push((monomials.degree(lcm), has_common_factor, lcm, member));
        }
        sort_by_key(&mut candidates, |&(degree, has_common_factor, ..)| (degree, has_common_factor));
        let mut least = Vec::new();
        for (_, has_common_factor, lcm, member) in candidates {
            if !least.iter().any(|&earlier| monomials.divides(earlier, lcm)) {
                least.push(lcm);
                pairs.extend(has_common_factor.then_some(Pair { lcm, members: [member, index] }));
            }
        }
        self.minimal.retain(|&(other, _)| !monomials.divides(own, other));
        self.minimal.push((own, index));
        self.all.push(polynomial);
    }

    fn divisor(&self, monomials: &Monomials, monomial: Monomial) -> Option<&[(Monomial, F::Element)]> {
        let found = self.minimal.iter().find(|&&(first, _)| monomials.divides(first, monomial));
        found.map(|&(_, index)| &self.all[index][..])
    }

    pub fn has_no_roots(&self) -> bool {
        self.leading().any(|first| first == Monomial::ONE)
    }

    pub fn leading(&self) -> impl ExactSizeIterator<Item = Monomial> + Clone {
        self.minimal.iter().map(|&(first, _)| first)
    }

    pub fn normal_forms(
        &self,
        field: &F,
        monomials: &mut Monomials,
        dividends: &[Multiple<'_, F::Element>],
    ) -> Done<Vec<Polynomial<F>>> {
        let divisor = |monomials: &Monomials, monomial| self.divisor(monomials, monomial);
        Matrix::new(field, monomials, dividends, self.minimal.len(), &divisor)?.remainders()
    }
}
