//! Damped least squares by Givens rotations, one row at a time. nalgebra's QR needs either a heap or
//! sizes in its type, and with the latter it would be compiled again for each system.

use crate::math::complex::divide;
use num_complex::Complex64;

/// The triangular factor of `[A | b]`.
pub struct LeastSquares<'m> {
    /// `size` rows of `size + 1` entries.
    triangle: &'m mut [Complex64],
    size: usize,
}

impl<'m> LeastSquares<'m> {
    /// Starts to minimise `|A x - b|^2 + damping^2 |x - guess|^2`.
    pub fn new(memory: &'m mut [Complex64], damping: f64, guess: &[Complex64]) -> Self {
        let size = guess.len();
        let memory = &mut memory[..Self::memory(size)];
        memory.fill(Complex64::ZERO);
        for (index, (row, guess)) in memory.chunks_mut(size + 1).zip(guess).enumerate() {
            (row[index], row[size]) = (damping.into(), guess * damping);
        }
        Self { triangle: memory, size }
    }

    /// Takes in a row of `A` followed by its entry of `b`, and uses it up.
    pub fn add(&mut self, row: &mut [Complex64]) {
        for (index, own) in self.triangle.chunks_mut(self.size + 1).enumerate() {
            if row[index] == Complex64::ZERO {
                continue;
            }
            let length = libm::sqrt(own[index].norm_sqr() + row[index].norm_sqr());
            let (cosine, sine) = (own[index].re / length, row[index] / length);
            for (own, new) in own[index..].iter_mut().zip(&mut row[index..]) {
                (*own, *new) = (*own * cosine + *new * sine.conj(), *new * cosine - *own * sine);
            }
        }
    }

    /// The entries that `new` needs for so many unknowns.
    pub const fn memory(size: usize) -> usize {
        size * (size + 1)
    }

    /// Divides a vector by the conjugate transpose of the triangular factor. If the rows were the causes of errors in such a
    /// vector, its entries are then independent and of size 1.
    pub fn whiten(&self, vector: &mut [Complex64]) {
        for (index, row) in self.triangle.chunks(self.size + 1).enumerate() {
            let own = vector[index] / row[index].re;
            vector[index] = own;
            vector[index + 1..]
                .iter_mut()
                .zip(&row[index + 1..])
                .for_each(|(later, entry)| *later -= entry.conj() * own);
        }
    }

    /// Divides a vector by the triangular factor.
    pub fn substitute(&self, vector: &mut [Complex64]) {
        for (index, row) in self.triangle.chunks(self.size + 1).enumerate().rev() {
            let known: Complex64 = (index + 1..self.size).map(|column| row[column] * vector[column]).sum();
            vector[index] = divide(vector[index] - known, row[index]);
        }
    }

    pub fn solve(&self, solution: &mut [Complex64]) {
        solution.iter_mut().zip(self.triangle.chunks(self.size + 1)).for_each(|(entry, row)| *entry = row[self.size]);
        self.substitute(solution);
    }
}
