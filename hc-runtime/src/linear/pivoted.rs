//! The factorization of cold code, in any precision: a dense LU with complete pivoting, whose pivots reveal the rank.

use crate::math::ring::Division;

/// The factors of a square matrix, in its place.
pub struct Pivoted<'a, F: Division> {
    field: &'a F,
    /// Row by row. `L` is negated, and the pivots are inverted.
    entries: &'a [F::Element],
    /// The row and the column that each stage brought to the front.
    swaps: &'a [[u32; 2]],
}

impl<'a, F: Division> Pivoted<'a, F> {
    /// Pivots are chosen as if each column were multiplied by its unknown's weight, and each row then had a largest entry of 1.
    /// The first half of `sizes` has the weights. It is left with the size of each pivot in those terms, which fall.
    pub fn new(field: &'a F, entries: &'a mut [F::Element], sizes: &mut [F::Size], swaps: &'a mut [[u32; 2]]) -> Self {
        let (size, zero) = (swaps.len(), F::Size::from(0.0));
        let (weights, scales) = sizes.split_at_mut(size);
        for (row, scale) in entries.chunks(size).zip(&mut *scales) {
            let weighted = row.iter().zip(&*weights).map(|(entry, &weight)| field.size(entry) * weight);
            let largest = weighted.fold(zero, |most, each| if each > most { each } else { most });
            *scale = if largest > zero { F::Size::from(1.0) / largest } else { zero };
        }
        Self::scaled(field, entries, sizes, swaps)
    }

    /// The same, with each row multiplied by its number in the second half of `sizes`.
    pub fn scaled(
        field: &'a F,
        entries: &'a mut [F::Element],
        sizes: &mut [F::Size],
        swaps: &'a mut [[u32; 2]],
    ) -> Self {
        let (size, zero) = (swaps.len(), F::Size::from(0.0));
        let (weights, scales) = sizes.split_at_mut(size);
        for stage in 0..size {
            let (mut best, mut merit) = ([stage; 2], zero);
            for row in stage..size {
                for column in stage..size {
                    let own = field.size(&entries[row * size + column]) * weights[column] * scales[row];
                    if own > merit {
                        (best, merit) = ([row, column], own);
                    }
                }
            }
            (0..size).for_each(|column| entries.swap(stage * size + column, best[0] * size + column));
            entries.chunks_mut(size).for_each(|row| row.swap(stage, best[1]));
            scales.swap(stage, best[0]);
            (weights[best[1]], weights[stage], swaps[stage]) = (weights[stage], merit, best.map(|at| at as u32));

            let (above, below) = entries[stage * size..].split_at_mut(size);
            above[stage] = field.inverse(&above[stage]);
            for row in below.chunks_mut(size).filter(|row| !field.is_zero(&row[stage])) {
                let factor = field.neg(&field.mul(&row[stage], &above[stage]));
                for (entry, above) in row.iter_mut().zip(&*above).skip(stage + 1) {
                    if !field.is_zero(above) {
                        field.add_product(entry, &factor, above);
                    }
                }
                row[stage] = factor;
            }
        }
        Self { field, entries, swaps }
    }

    /// The same again, from what [`new`](Self::new) has left.
    pub fn from_factors(field: &'a F, entries: &'a [F::Element], swaps: &'a [[u32; 2]]) -> Self {
        Self { field, entries, swaps }
    }

    /// Replaces a right-hand side by the solution, which is not finite if the matrix is singular.
    pub fn solve(&self, side: &mut [F::Element]) {
        let (field, size) = (self.field, self.swaps.len());
        let add_products = |sum: &mut F::Element, row: &[F::Element], known: &[F::Element]| {
            let terms = row.iter().zip(known).filter(|(entry, known)| !field.is_zero(entry) && !field.is_zero(known));
            terms.for_each(|(entry, known)| field.add_product(sum, entry, known));
        };
        self.swaps.iter().enumerate().for_each(|(stage, [row, _])| side.swap(stage, *row as usize));
        for (stage, row) in self.entries.chunks(size).enumerate() {
            let (known, rest) = side.split_at_mut(stage);
            add_products(&mut rest[0], row, known);
        }
        for (stage, row) in self.entries.chunks(size).enumerate().rev() {
            let mut sum = field.neg(&side[stage]);
            add_products(&mut sum, &row[stage + 1..], &side[stage + 1..]);
            side[stage] = field.neg(&field.mul(&sum, &row[stage]));
        }
        self.swaps.iter().enumerate().rev().for_each(|(stage, [_, column])| side.swap(stage, *column as usize));
    }

    /// Writes a column of the inverse.
    #[cfg(feature = "std")]
    pub fn inverse_column(&self, column: usize, entries: &mut [F::Element]) {
        entries.iter_mut().enumerate().for_each(|(row, entry)| *entry = self.field.integer((row == column).into()));
        self.solve(entries);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::ring::{Extended, Ring};

    #[test]
    fn it_solves_with_32_digits_and_its_pivots_show_the_rank() {
        let factor = |rows: [i64; 9], then: &dyn Fn(Pivoted<'_, Extended>, &[f64])| {
            let (mut entries, mut sizes, mut swaps) = (rows.map(|each| Extended.integer(each)), [1.0; 6], [[0; 2]; 3]);
            then(Pivoted::new(&Extended, &mut entries, &mut sizes, &mut swaps), &sizes[..3]);
        };
        factor([0, 3, 1, 7, 1, -2, 5, 11, 13], &|factors, _| {
            let mut side = [9, 3, 66].map(|each| Extended.integer(each));
            factors.solve(&mut side);
            for (found, expected) in side.iter().zip([1, 2, 3]) {
                assert!(Extended.size(&Extended.sub(found, &Extended.integer(expected))) < 1e-30);
            }
        });
        factor([1, 2, 3, 4, 5, 6, 7, 8, 9], &|_, pivots| assert!(pivots[1] > 0.1 && pivots[2] < 1e-30, "{pivots:?}"));
    }
}
