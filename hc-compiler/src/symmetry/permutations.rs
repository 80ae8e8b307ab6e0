//! The permutations of the unknowns, with signs, that permute the equations.
//!
//! Unknowns and equations are coloured by how they occur in each other. Where several share a colour, one is singled out and the colours
//! are refined, until each has its own (McKay, *Practical graph isomorphism*). Two such colourings that match give a candidate.

use super::Image;
use super::expansion::{Monomial, Polynomial};
use crate::algebra::modular::{add, inverse, mul, neg};
use hc_format::hash::split_mix;
use num_rational::Ratio;

/// The search ends after it has looked at so many terms.
const MOST_VISITS: usize = 300_000;

/// A colour for each unknown, and then for each equation. A permutation is of those places too.
type Colours = Vec<u64>;

struct ColouredTerm {
    /// What no sign and no scale of the equation changes: the square of its coefficient, over the sum of those in the equation.
    colour: u64,
    /// Each unknown in it, with its exponent.
    factors: Vec<(usize, u64)>,
}

struct Search<'a> {
    polynomials: &'a [Polynomial],
    terms: Vec<Vec<ColouredTerm>>,
    visits: usize,
    /// For each place, the number of its orbit under the generators so far.
    orbits: Vec<usize>,
    generators: Vec<Vec<Image>>,
}

pub fn generators(polynomials: &[Polynomial]) -> Vec<Vec<Image>> {
    let (count, terms) = (polynomials.len(), polynomials.iter().map(coloured_terms).collect());
    let mut search = Search { polynomials, terms, visits: 0, orbits: (0..2 * count).collect(), generators: Vec::new() };
    if let Some(colours) = search.refined((0..2 * count).map(|place| u64::from(place < count)).collect()) {
        search.find_all_that_keep(&colours);
    }
    search.generators
}

fn coloured_terms(polynomial: &Polynomial) -> Vec<ColouredTerm> {
    let scale = inverse(polynomial.values().fold(0, |sum, &coefficient| add(sum, mul(coefficient, coefficient))));
    let term = |(monomial, &coefficient): (&Monomial, &u64)| ColouredTerm {
        colour: mul(scale, mul(coefficient, coefficient)),
        factors: monomial.iter().map(|&power| power.into()).enumerate().filter(|&(_, power)| power > 0).collect(),
    };
    polynomial.iter().map(term).collect()
}

fn mix(mut first: u64, second: u64) -> u64 {
    split_mix(&mut split_mix(&mut first).wrapping_add(second))
}

fn palette(colours: &[u64]) -> Vec<u64> {
    let mut palette = colours.to_vec();
    palette.sort_unstable();
    palette.dedup();
    palette
}

fn places_with(colour: u64, colours: &[u64]) -> impl Iterator<Item = usize> {
    (0..colours.len()).filter(move |&place| colours[place] == colour)
}

fn first_shared(colours: &[u64]) -> Option<usize> {
    colours.iter().position(|&colour| places_with(colour, colours).count() > 1)
}

impl Search<'_> {
    /// Adds generators of the permutations that keep the colours: of those that fix one more place, and one for each way to move it.
    fn find_all_that_keep(&mut self, colours: &Colours) -> Option<()> {
        let Some(base) = first_shared(colours) else { return Some(()) };
        let from = self.singled_out(colours, base)?;
        self.find_all_that_keep(&from)?;
        for other in places_with(colours[base], colours) {
            if self.orbits[other] != self.orbits[base] {
                let to = self.singled_out(colours, other)?;
                self.find_one(&from, &to);
            }
        }
        Some(())
    }

    /// Adds a generator that takes one colouring to the other, if there is one.
    fn find_one(&mut self, from: &Colours, to: &Colours) -> Option<()> {
        if palette(from) != palette(to) {
            return None;
        }
        if let Some(base) = first_shared(from) {
            let next = self.singled_out(from, base)?;
            return places_with(from[base], to)
                .find_map(|other| self.singled_out(to, other).and_then(|to| self.find_one(&next, &to)));
        }
        let permutation = from.iter().map(|&colour| places_with(colour, to).next()).collect::<Option<Vec<_>>>()?;
        let signs = self.signs(&permutation)?;
        for (place, &image) in permutation.iter().enumerate() {
            let (own, other) = (self.orbits[place], self.orbits[image]);
            self.orbits.iter_mut().filter(|orbit| **orbit == other).for_each(|orbit| *orbit = own);
        }
        let image = |unknown: usize| Image {
            source: permutation[unknown],
            turns: Ratio::new((signs >> unknown & 1) as u32, 2),
        };
        self.generators.push((0..self.polynomials.len()).map(image).collect());
        Some(())
    }

    fn singled_out(&mut self, colours: &Colours, place: usize) -> Option<Colours> {
        let mut colours = colours.clone();
        colours[place] = mix(colours[place], 0);
        self.refined(colours)
    }

    /// Mixes into each colour those of the terms that it has a part in, until that tells no more apart.
    fn refined(&mut self, mut colours: Colours) -> Option<Colours> {
        loop {
            let mut next: Colours = colours.iter().map(|&colour| mix(colour, 1)).collect();
            for (equation, terms) in (self.polynomials.len()..).zip(&self.terms) {
                self.visits = Some(self.visits + terms.len()).filter(|&visits| visits <= MOST_VISITS)?;
                for ColouredTerm { colour, factors } in terms {
                    let of_factors = factors.iter().map(|&(unknown, power)| mix(colours[unknown], power));
                    let own = mix(mix(*colour, colours[equation]), of_factors.fold(0, u64::wrapping_add));
                    for &(place, power) in factors.iter().chain(&[(equation, 0)]) {
                        next[place] = next[place].wrapping_add(mix(own, power));
                    }
                }
            }
            if palette(&next).len() <= palette(&colours).len() {
                return Some(next);
            }
            colours = next;
        }
    }

    /// The unknowns to negate, so that each permuted equation is a multiple of its image. This is the proof of a candidate.
    fn signs(&self, permutation: &[usize]) -> Option<u64> {
        let (count, mut parities) = (self.polynomials.len(), Parities::default());
        for (own, image) in self.polynomials.iter().zip(&permutation[count..]) {
            let image = self.polynomials.get(image.checked_sub(count)?).filter(|image| image.len() == own.len())?;
            let mut first = None;
            for (monomial, &coefficient) in own {
                let (mut moved, mut odd) = (vec![0; count], 0);
                for (unknown, &power) in monomial.iter().enumerate() {
                    moved[permutation[unknown]] = power;
                    odd |= u64::from(power % 2) << unknown;
                }
                let wanted = *image.get(&moved)?;
                let (first_odd, first_coefficient, first_wanted) = *first.get_or_insert((odd, coefficient, wanted));
                let [left, right] = [mul(coefficient, first_wanted), mul(first_coefficient, wanted)];
                parities.require(odd ^ first_odd, [right, neg(right)].iter().position(|&side| side == left)? == 1)?;
            }
        }
        Some(parities.solution())
    }
}

/// Linear equations modulo 2. Each says whether an odd number of some bits is set, and lacks the lowest bit of each earlier one.
#[derive(Default)]
struct Parities(Vec<(u64, bool)>);

impl Parities {
    /// `None` if it contradicts the others.
    fn require(&mut self, mut bits: u64, mut is_odd: bool) -> Option<()> {
        for &(known, known_is_odd) in &self.0 {
            if bits >> known.trailing_zeros() & 1 == 1 {
                (bits, is_odd) = (bits ^ known, is_odd ^ known_is_odd);
            }
        }
        self.0.extend((bits != 0).then_some((bits, is_odd)));
        (bits != 0 || !is_odd).then_some(())
    }

    fn solution(&self) -> u64 {
        self.0.iter().rev().fold(0, |set, &(bits, is_odd)| {
            set | u64::from(((set & bits).count_ones() % 2 == 1) != is_odd) << bits.trailing_zeros()
        })
    }
}
