//! Dense vectors, and spaces that grow by one of them at a time.

use super::field::{Done, Field};
use crate::math::ring::Ring;

pub type Vector<F> = Vec<<F as Ring>::Element>;

/// Adds a multiple of a vector to the start of another.
pub fn add_multiple<F: Field>(field: &F, sum: &mut [F::Element], factor: &F::Element, vector: &[F::Element]) -> Done {
    if field.is_zero(factor) {
        return Ok(());
    }
    let terms = sum.iter_mut().zip(vector).filter(|(_, entry)| !field.is_zero(entry));
    field.spend(terms.map(|(sum, entry)| field.add_product(sum, factor, entry)).count(), vector.len() / 4)
}

pub fn dot<F: Field>(field: &F, a: &[F::Element], b: &[F::Element]) -> Done<F::Element> {
    let (mut sum, terms) = (field.integer(0), a.iter().zip(b).filter(|(a, b)| !field.is_zero(a) && !field.is_zero(b)));
    field.spend(terms.map(|(a, b)| field.add_product(&mut sum, a, b)).count(), a.len() / 4).map(|()| sum)
}

/// Each vector has a 1 at its pivot, and zeros at the pivots of those before it.
pub struct Echelon<F: Field> {
    pub vectors: Vec<Vector<F>>,
    pivots: Vec<usize>,
}

/// How a vector was brought into a space's form.
pub struct Insertion<F: Field> {
    /// The multiples of the space's vectors that were added to it.
    pub shares: Vector<F>,
    /// What the rest was then multiplied by. `None` if it was zero, so that the space has not grown.
    pub scale: Option<F::Element>,
}

impl<F: Field> Echelon<F> {
    pub fn new() -> Self {
        Self { vectors: Vec::new(), pivots: Vec::new() }
    }

    pub fn insert(&mut self, field: &F, mut vector: Vector<F>) -> Done<Insertion<F>> {
        let mut shares = Vec::new();
        for (known, &pivot) in self.vectors.iter().zip(&self.pivots) {
            let share = field.neg(&vector[pivot]);
            add_multiple(field, &mut vector, &share, known)?;
            vector[pivot] = field.integer(0);
            shares.push(share);
        }
        let larger = |a: usize, b: usize| if field.size(&vector[b]) > field.size(&vector[a]) { b } else { a };
        let Some(pivot) = (0..vector.len()).filter(|&at| !field.is_zero(&vector[at])).reduce(larger) else {
            return Ok(Insertion { shares, scale: None });
        };
        let (scale, mut scaled) = (field.inverse(&vector[pivot]), vec![field.integer(0); vector.len()]);
        add_multiple(field, &mut scaled, &scale, &vector)?;
        scaled[pivot] = field.integer(1);
        self.vectors.push(scaled);
        self.pivots.push(pivot);
        Ok(Insertion { shares, scale: Some(scale) })
    }

    /// Changes a vector at the pivots, so that its product with each of the space's is zero.
    pub fn make_orthogonal(&self, field: &F, vector: &mut [F::Element]) -> Done {
        for (known, &pivot) in self.vectors.iter().zip(&self.pivots).rev() {
            vector[pivot] = field.integer(0);
            vector[pivot] = field.neg(&dot(field, known, vector)?);
        }
        Ok(())
    }
}
