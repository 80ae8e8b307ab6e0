//! What a survey knows of one subexpression: its affine part exactly, and of its other terms only the sizes.

use num_complex::Complex64;

/// A size is its logarithm's derivative by that of each variable's unit, and then the logarithm itself.
pub struct Sketch<'a> {
    /// The gradient, and then the value at the origin.
    pub affine: &'a mut [Complex64],
    /// How many other terms there are.
    count: &'a mut f64,
    /// Their geometric mean, and their sum.
    mean: &'a mut [f64],
    pub sum: &'a mut [f64],
}

/// Sees each pair of sizes that meet in a sum, with the weight that their ratio has among all the sum's terms.
pub type Meet<'a> = dyn FnMut(&[f64], &[f64], f64) + 'a;

/// The last entry of a size.
pub fn log_of(size: &[f64]) -> f64 {
    size[size.len() - 1]
}

impl<'a> Sketch<'a> {
    pub const fn words(variables: usize) -> usize {
        4 * (variables + 1) + 1
    }

    pub fn new(words: &'a mut [f64]) -> Self {
        let length = words.len() / 4;
        let (affine, rest) = words.split_at_mut(2 * length);
        let (mean, rest) = rest.split_at_mut(length);
        let (sum, count) = rest.split_at_mut(length);
        Self { affine: bytemuck::cast_slice_mut(affine), count: &mut count[0], mean, sum }
    }

    pub fn value(&self) -> Complex64 {
        self.affine[self.affine.len() - 1]
    }

    pub fn gradient(&self) -> &[Complex64] {
        &self.affine[..self.affine.len() - 1]
    }

    pub fn has_gradient(&self) -> bool {
        self.gradient().iter().any(|&slope| slope != Complex64::ZERO)
    }

    pub fn is_affine(&self) -> bool {
        *self.count == 0.0
    }

    pub fn as_constant(&self) -> Option<Complex64> {
        (self.is_affine() && !self.has_gradient()).then(|| self.value())
    }

    pub fn set_constant(&mut self, value: Complex64) {
        self.affine.fill(Complex64::ZERO);
        self.affine[self.affine.len() - 1] = value;
        *self.count = 0.0;
    }

    pub fn scale(&mut self, factor: Complex64) {
        if factor == Complex64::ZERO {
            return self.set_constant(factor);
        }
        self.affine.iter_mut().for_each(|entry| *entry *= factor);
        if !self.is_affine() && factor.l1_norm() != 1.0 {
            let (last, log) = (self.sum.len() - 1, libm::log(factor.l1_norm()));
            self.mean[last] += log;
            self.sum[last] += log;
        }
    }

    pub fn add(&mut self, other: &Sketch<'_>, meet: &mut Meet<'_>) {
        self.affine.iter_mut().zip(&*other.affine).for_each(|(own, other)| *own += other);
        self.add_terms(*other.count, other.mean, other.sum, meet);
    }

    /// Welford's update, so that the meetings of a sum add up to the scatter of its terms, in whatever order they come.
    fn add_terms(&mut self, count: f64, mean: &[f64], sum: &[f64], meet: &mut Meet<'_>) {
        if count == 0.0 {
            return;
        }
        if self.is_affine() {
            self.mean.copy_from_slice(mean);
            self.sum.copy_from_slice(sum);
        } else {
            let share = count / (*self.count + count);
            meet(self.mean, mean, *self.count * share);
            self.mean.iter_mut().zip(mean).for_each(|(own, other)| *own += share * (other - *own));

            let (own, other) = (log_of(self.sum), log_of(sum));
            let smaller = libm::exp(-(own - other).abs());
            let share = if other > own { 1.0 } else { smaller } / (1.0 + smaller);
            self.sum.iter_mut().zip(sum).for_each(|(own, other)| *own += share * (other - *own));
            self.sum[sum.len() - 1] = own.max(other) + libm::log1p(smaller);
        }
        *self.count += count;
    }

    /// Takes the affine part's terms in among the others, so that `sum` is the size of the whole. `term` is room for a size.
    pub fn close(&mut self, log_units: &[f64], term: &mut [f64], meet: &mut Meet<'_>) {
        for position in 0..self.affine.len() {
            let coefficient = core::mem::take(&mut self.affine[position]);
            if coefficient != Complex64::ZERO {
                term.fill(0.0);
                term[position] = 1.0;
                term[log_units.len()] = libm::log(coefficient.l1_norm()) + log_units.get(position).unwrap_or(&0.0);
                self.add_terms(1.0, term, term, meet);
            }
        }
    }

    /// Both must be closed. `None` stands for this one again.
    pub fn multiply(&mut self, other: Option<&Sketch<'_>>) {
        if self.is_affine() || other.is_some_and(Sketch::is_affine) {
            return self.set_constant(Complex64::ZERO);
        }
        for position in 0..self.sum.len() {
            self.sum[position] += other.map_or(self.sum[position], |other| other.sum[position]);
        }
        self.mean.copy_from_slice(self.sum);
        *self.count = 1.0;
    }
}
