//! A translation's formulas as polynomials in what is tracked: the user's unknowns, and the hypersurfaces on which the region may end.

use crate::curves::variety::Variety;
use crate::math::elementary::{BALLS, Ball, Elementary};
use crate::math::ring::Ring;
use crate::model::translation::{Formula, Translation};
use crate::solve::slicing::draft::Draft;
use hc_compiler::Polynomial;
use hc_format::formula::{Function, Step};
use num_complex::Complex64;

/// A numerator and a denominator.
type Fraction = [Polynomial; 2];

/// What is known of a formula's step.
#[derive(Clone)]
enum Symbol {
    Number(Complex64),
    Fraction(Fraction),
    /// A multiple of each angle, and a number.
    Angle(Vec<f64>, f64),
    /// A number times a square root, and a number.
    Root(Complex64, Fraction, Complex64),
    Other,
}

pub struct Formulas<'a> {
    draft: &'a Draft,
    variety: &'a Variety,
    /// Each of the user's unknowns, or an angle's cosine, and then each angle's sine. A projective group is on its chart.
    pub readings: Vec<Polynomial>,
}

impl<'a> Formulas<'a> {
    pub fn new(variety: &'a Variety, draft: &'a Draft) -> Self {
        let mut own = Self {
            draft,
            variety,
            readings: (0..variety.axes.len()).map(|unknown| draft.bench.unknown(unknown)).collect(),
        };
        if let Some(translation) = variety.model().translation {
            let slots = own.run(translation, &translation.read, own.tracked());
            own.readings = translation
                .read
                .results
                .iter()
                .map(|slot| own.fraction(&slots[slot]).unwrap_or_default()[0].clone())
                .collect();
        }
        own
    }

    fn whole(&self, numerator: Polynomial) -> Symbol {
        Symbol::Fraction([numerator, self.draft.integer(1)])
    }

    fn tracked(&self) -> impl Iterator<Item = Symbol> {
        (0..self.variety.axes.len()).map(|unknown| self.whole(self.draft.bench.unknown(unknown)))
    }

    /// It also says whether those are all, as they are unless a `require` is not algebraic or is on a projective group.
    pub fn boundaries(&self) -> (Vec<Polynomial>, bool) {
        let Some(own) = self.variety.model().translation else { return (Vec::new(), true) };
        let declared = (0..own.unknowns()).map(|unknown| match own.angles.iter().position(|angle| angle == unknown) {
            Some(angle) => Symbol::Angle((0..own.angles.len()).map(|other| f64::from(other == angle)).collect(), 0.0),
            None if own.groups.pairs().any(|[start, end]| (start..end).contains(&unknown)) => Symbol::Other,
            None => self.whole(self.readings[unknown].clone()),
        });
        let (conditions, extras) =
            (self.run(own, &own.conditions, self.tracked()), self.run(own, &own.extras, declared));
        let compared = own.extras.steps().filter_map(|step| match step {
            Step::Apply(Function::IsPositive | Function::IsNotNegative, gap) => Some(&extras[gap]),
            _ => None,
        });
        let (mut all, mut is_complete) = (Vec::new(), true);
        for zeros in
            own.conditions.results.iter().map(|slot| &conditions[slot]).chain(compared).map(|gap| self.zeros(own, gap))
        {
            is_complete &= zeros.is_some();
            for zero in zeros.into_iter().flatten().map(|zero| self.draft.bench.close(&zero)) {
                let is_new =
                    self.draft.bench.degree(&zero) > 0 && !all.contains(&zero) && !all.contains(&self.draft.neg(&zero));
                all.extend(is_new.then_some(zero));
            }
        }
        (all, is_complete)
    }

    /// Polynomials of which one vanishes wherever it changes its sign.
    fn zeros(&self, own: &Translation<'_>, gap: &Symbol) -> Option<Vec<Polynomial>> {
        match gap {
            Symbol::Angle(multiples, offset) => {
                let least =
                    multiples.iter().map(|own| own.abs()).filter(|&own| own > 0.0).fold(f64::INFINITY, f64::min);
                let [_, sine] =
                    self.turn(own, &multiples.iter().map(|own| own / least).collect::<Vec<_>>(), offset / least)?;
                Some(vec![sine])
            }
            Symbol::Root(scale, [above, below], offset) => {
                let level = self.draft.combination(&[scale * scale, -offset * offset], &[above.clone(), below.clone()]);
                Some(
                    [above.clone(), below.clone()]
                        .into_iter()
                        .chain((*offset != Complex64::ZERO).then_some(level))
                        .collect(),
                )
            }
            _ => self.fraction(gap).map(Vec::from),
        }
    }

    fn fraction(&self, symbol: &Symbol) -> Option<Fraction> {
        match symbol {
            Symbol::Number(value) => Some([self.draft.number(*value), self.draft.integer(1)]),
            Symbol::Fraction(fraction) => Some(fraction.clone()),
            _ => None,
        }
    }

    /// The cosine and the sine of a sum of small whole multiples of the angles.
    fn turn(&self, own: &Translation<'_>, multiples: &[f64], offset: f64) -> Option<[Polynomial; 2]> {
        /// Each raises the degree by one.
        const LARGEST_MULTIPLE: f64 = 64.0;
        let (draft, (sin, cos)) = (self.draft, offset.sin_cos());
        let mut turn = [draft.number(cos), draft.number(sin)];
        for ((angle, sin), multiple) in own.angles.iter().zip(&self.readings[own.unknowns()..]).zip(multiples) {
            (multiple.fract() == 0.0 && multiple.abs() <= LARGEST_MULTIPLE).then_some(())?;
            let (cos, sin) = (&self.readings[angle], draft.mul(sin, &draft.number(multiple.signum())));
            for _ in 0..multiple.abs() as usize {
                let [c, s] = turn;
                turn = [
                    draft.sub(&draft.mul(&c, cos), &draft.mul(&s, &sin)),
                    draft.add(&draft.mul(&s, cos), &draft.mul(&c, &sin)),
                ];
            }
        }
        Some(turn)
    }

    /// The parameters follow the unknowns among the inputs. It gives all slots.
    fn run(&self, own: &Translation<'_>, formula: &Formula<'_>, unknowns: impl Iterator<Item = Symbol>) -> Vec<Symbol> {
        let mut slots: Vec<_> =
            unknowns.chain(self.variety.parameters.iter().copied().map(Symbol::Number)).take(formula.inputs).collect();
        for step in formula.steps() {
            let symbol = match step {
                Step::Constant(number) => {
                    Some(Symbol::Number(Complex64::new(own.constants[number].re.high, own.constants[number].im.high)))
                }
                Step::Neg(a) => self.product(&slots[a], &Symbol::Number(-Complex64::ONE)),
                Step::Add(a, b) => self.sum(&slots[a], &slots[b]),
                Step::Mul(a, b) => self.product(&slots[a], &slots[b]),
                Step::Apply(function, a) => self.apply(own, function, &slots[a]),
            };
            slots.push(symbol.unwrap_or(Symbol::Other));
        }
        slots
    }

    fn sum(&self, a: &Symbol, b: &Symbol) -> Option<Symbol> {
        use Symbol::{Angle, Number, Root};
        Some(match (a, b) {
            (Number(a), Number(b)) => Number(a + b),
            (Angle(own, offset), Number(more)) | (Number(more), Angle(own, offset)) => {
                Angle(own.clone(), offset + more.re)
            }
            (Angle(a, of_a), Angle(b, of_b)) => Angle(a.iter().zip(b).map(|(a, b)| a + b).collect(), of_a + of_b),
            (Root(scale, own, offset), Number(more)) | (Number(more), Root(scale, own, offset)) => {
                Root(*scale, own.clone(), offset + more)
            }
            _ => {
                let ([a, below_a], [b, below_b], draft) = (self.fraction(a)?, self.fraction(b)?, self.draft);
                Symbol::Fraction([
                    draft.add(&draft.mul(&a, &below_b), &draft.mul(&b, &below_a)),
                    draft.mul(&below_a, &below_b),
                ])
            }
        })
    }

    fn product(&self, a: &Symbol, b: &Symbol) -> Option<Symbol> {
        use Symbol::{Angle, Number, Root};
        Some(match (a, b) {
            (Number(a), Number(b)) => Number(a * b),
            (Angle(own, offset), Number(factor)) | (Number(factor), Angle(own, offset)) => {
                Angle(own.iter().map(|own| own * factor.re).collect(), offset * factor.re)
            }
            (Root(scale, own, offset), Number(factor)) | (Number(factor), Root(scale, own, offset)) => {
                Root(scale * factor, own.clone(), offset * factor)
            }
            _ => {
                let ([a, below_a], [b, below_b]) = (self.fraction(a)?, self.fraction(b)?);
                Symbol::Fraction([self.draft.mul(&a, &b), self.draft.mul(&below_a, &below_b)])
            }
        })
    }

    fn apply(&self, own: &Translation<'_>, function: Function, argument: &Symbol) -> Option<Symbol> {
        let root = |radicand| Symbol::Root(Complex64::ONE, radicand, Complex64::ZERO);
        Some(match (function, argument) {
            (_, Symbol::Number(value)) => Symbol::Number(BALLS.apply(function, Ball::exactly(*value)).value()),
            (Function::Quotient, _) => argument.clone(),
            (Function::Reciprocal, Symbol::Fraction([above, below])) => {
                Symbol::Fraction([below.clone(), above.clone()])
            }
            (Function::Sqrt, Symbol::Fraction(radicand)) => root(radicand.clone()),
            (Function::Abs, Symbol::Fraction(own)) => root(own.each_ref().map(|part| self.draft.mul(part, part))),
            (Function::Cos | Function::Sin, Symbol::Angle(multiples, offset)) => {
                self.whole(self.turn(own, multiples, *offset)?[usize::from(function == Function::Sin)].clone())
            }
            _ => return None,
        })
    }
}
