//! Solves a block triangular system block by block.
//!
//! Each root of the earlier blocks makes a problem of the next. The tracker solves that in f64, and Krawczyk's test then encloses its
//! roots for all that the earlier ones may be. A long chain loses digits, so those are doubled until enough are left.

use super::setup::Setup;
use super::tasks::coordinator::Coordinator;
use super::threads::unwatched;
use crate::algebra::field::{Done, Halt, Work};
use crate::math::random::Random;
use crate::math::ring::Ring;
use crate::model::description::Block;
use crate::model::kernels::Program;
use crate::multiprecision::ball::{BigBall, Bits, rounded};
use crate::options::Options;
use crate::parallel;
use crate::results::precise::bits_for;
use crate::settle::budget;
use crate::settle::course::{Elsewhere, Enclosures, Extent};
use crate::settle::equations::{Equations, Linearised};
use crate::settle::newton::{converge, discs, krawczyk};
use crate::settle::problem::{Derived, ExactProblem, MOST_BITS};
use crate::start_systems::polyhedral::Allowance;
use crate::status::Status;
use num_complex::Complex64;

/// The product of the blocks' paths, where the numbers that they read are generic.
pub fn paths(blocks: &[Block<'_>], options: &Options) -> f64 {
    let mut random = Random::new(options.seed);
    let of_block = |block: &Block<'_>| {
        let parameters: Vec<Complex64> = block.inputs.iter().map(|_| random.generic()).collect();
        Setup::new(Program::from_tables(&block.model), &parameters, options, Allowance::FULL)
            .map_or(f64::INFINITY, |setup| setup.paths().max(1) as f64)
    };
    blocks.iter().filter(|block| !is_outright(block)).map(of_block).product()
}

/// Whether it is one equation that is linear in its unknown.
fn is_outright(block: &Block<'_>) -> bool {
    block.model.degrees == [1]
}

/// The regular roots of a problem that has blocks.
pub fn solve(problem: &ExactProblem<'_>, options: &Options) -> Enclosures {
    let known = bits_for(options.digits) + problem.resolution();
    let tries = std::iter::successors(Some(known + 128), |bits| Some(2 * bits)).take_while(|&bits| bits <= MOST_BITS);
    let mut attempts = tries.map(|bits| {
        Chain { problem, options, bits: Bits(bits), known, parameters: problem.parameters(Bits(bits)) }.solve()
    });
    attempts.find_map(Result::ok).unwrap_or(Enclosures { roots: Vec::new(), extent: Extent::Some })
}

struct Chain<'a> {
    problem: &'a ExactProblem<'a>,
    options: &'a Options,
    bits: Bits,
    /// Each coordinate keeps so many. One that cancels further is zero.
    known: u64,
    parameters: Vec<BigBall>,
}

impl Chain<'_> {
    fn solve(&self) -> Done<Enclosures> {
        let mut all =
            Enclosures { roots: vec![vec![BigBall::ZERO; self.problem.model.unknowns()]], extent: Extent::All };
        for block in self.problem.model.blocks {
            let constants: Vec<BigBall> =
                block.model.constants.iter().map(|constant| self.bits.rational(&constant.exact())).collect();
            let threads = &mut vec![(); if all.roots.len() > 1 { parallel::allowed(self.options.threads) } else { 1 }];
            let solved =
                parallel::map_with(threads, &all.roots, |(), earlier| self.solve_block(block, &constants, earlier));
            for (earlier, own) in std::mem::take(&mut all.roots).into_iter().zip(solved) {
                let Enclosures { roots, extent } = own?;
                all.extent = all.extent.min(extent);
                for (mut point, root) in std::iter::repeat_n(earlier, roots.len()).zip(roots) {
                    for (&unknown, disc) in block.unknowns.iter().zip(root) {
                        point[unknown] = if disc.excludes_zero() { disc } else { BigBall::ZERO };
                        point[unknown].has_bits(self.known).then_some(()).ok_or(Halt::TooFewDigits)?;
                    }
                    all.roots.push(point);
                }
            }
        }
        Ok(all)
    }

    fn solve_block(&self, block: &Block<'_>, constants: &[BigBall], earlier: &[BigBall]) -> Done<Enclosures> {
        let input = |&slot: &usize| earlier.get(slot).unwrap_or_else(|| &self.parameters[slot - earlier.len()]).clone();
        let inputs: Vec<BigBall> = block.inputs.iter().map(input).collect();
        let equations = &mut Equations::new(&self.bits, &block.model, constants.to_vec(), &inputs);
        if !is_outright(block) {
            return Ok(self
                .track(block, equations, &rounded(&inputs))
                .unwrap_or(Enclosures { roots: Vec::new(), extent: Extent::Some }));
        }
        let Linearised { values, jacobian } = equations.linearise(&[BigBall::ZERO]);
        match (jacobian[0].excludes_zero(), values[0].excludes_zero()) {
            (true, _) if !jacobian[0].has_bits(self.known) => Err(Halt::TooFewDigits),
            (true, _) => Ok(Enclosures {
                roots: vec![vec![self.bits.neg(&self.bits.divide(&values[0], &jacobian[0]))]],
                extent: Extent::All,
            }),
            (false, is_absurd) => {
                Ok(Enclosures { roots: Vec::new(), extent: if is_absurd { Extent::Likely } else { Extent::Some } })
            }
        }
    }

    /// `None` if the block cannot be tracked in f64.
    fn track(
        &self,
        block: &Block<'_>,
        equations: &mut Equations<'_, Bits>,
        parameters: &[Complex64],
    ) -> Option<Enclosures> {
        parameters.iter().all(|parameter| parameter.is_finite()).then_some(())?;
        let setup =
            Setup::new(Program::from_tables(&block.model), parameters, &self.options.digits(0), Allowance::FULL)
                .ok()?;
        let (sieve, mut store, mut watch) =
            (setup.sieve(Derived::Functions), setup.store(setup.paths()).ok()?, unwatched);
        let mut coordinator = Coordinator::new(&setup, &mut watch);
        let mut ending = coordinator.complete_by_count(&sieve, &mut store).ok()?;
        let ends = coordinator.settle(&sieve, store, &|path| Some(path), Elsewhere::NONE, &mut ending).into_store();
        let (frame, work) = (setup.target.frame(), &Work::new(budget::ALL_PATHS, &|| false));
        let enclose = |(point, _): (&[Complex64], _)| {
            let mut x: Vec<BigBall> = point.iter().map(|&x| x.into()).collect();
            converge(equations, frame, &mut x, work).ok()?.then_some(())?;
            Some(discs(&x, &krawczyk(equations, frame, &x, 0.0.into(), work).ok()??.inner))
        };
        let mut roots: Vec<_> =
            ends.ends().filter(|(_, end)| end.status == Status::Regular).filter_map(enclose).collect();
        // The rounding of the earlier roots may have moved two of these to one.
        let mut distinct = Vec::<Vec<BigBall>>::new();
        roots.retain(|root| {
            let is_new = distinct.iter().all(|other| crate::settle::elimination::are_apart(self.bits, root, other));
            is_new.then(|| distinct.push(root.clone())).is_some()
        });
        let diverging = ends.results.iter().filter(|end| end.status == Status::AtInfinity).count();
        let extent = match roots.len() {
            found if Some(found) == block.model.bezout_number() => Extent::All,
            found if found + diverging == ends.results.len() => Extent::Likely,
            _ => Extent::Some,
        };
        Some(Enclosures { roots, extent })
    }
}
