//! Moves a far problem to the origin, in directions that change no equation. Nothing is rounded, so the moved problem has exactly the
//! problem's roots, less the shift.

use crate::model::description::Model;
use crate::model::frame::Frame;
use hc_format::MOST_SHIFTS;
use num_complex::Complex64;

/// Parameters are moved if they differ by less than this part of their size. Their differences are then exact (Sterbenz's lemma), and
/// f32 would have lost five of its bits.
const HUDDLED: f64 = 1.0 / 32.0;

/// How far a problem is along each of its system's directions.
#[derive(Clone, Copy, Debug)]
pub struct Shift([f64; MOST_SHIFTS]);

impl Shift {
    /// `None` for a problem that is not far along any.
    #[inline]
    pub fn of(model: &Model<'_>, parameters: &[Complex64]) -> Option<Self> {
        if model.shifts.is_empty() {
            return None;
        }
        let mut lengths = [None; MOST_SHIFTS];
        for (slot, parameter) in (model.unknowns()..).zip(parameters) {
            if let Some((direction, sign)) = model.shift_of(slot) {
                let length: &mut f64 = lengths[direction].get_or_insert(sign * parameter.re);
                if (parameter - sign * *length).l1_norm() > HUDDLED * length.abs() {
                    *length = 0.0;
                }
            }
        }
        let lengths = lengths.map(Option::unwrap_or_default);
        (lengths != [0.0; MOST_SHIFTS]).then_some(Self(lengths))
    }

    /// For an unknown's or an input's slot.
    #[inline]
    pub fn at(&self, model: &Model<'_>, slot: usize) -> f64 {
        model.shift_of(slot).map_or(0.0, |(direction, sign)| sign * self.0[direction])
    }

    /// Takes it from the values of the slots from `first` on.
    #[inline]
    pub fn remove(&self, model: &Model<'_>, first: usize, values: &mut [Complex64]) {
        (first..model.shifts.len()).zip(values).for_each(|(slot, value)| value.re -= self.at(model, slot));
    }

    /// How much coarser the rounding of the problem's parameters is than that of the moved problem, which has this frame.
    pub fn magnification(&self, model: &Model<'_>, parameters: &[Complex64], frame: Frame<'_>) -> f64 {
        let mut extents = [0.0_f64; MOST_SHIFTS];
        for (slot, (direction, _)) in (0..model.shifts.len()).filter_map(|slot| Some((slot, model.shift_of(slot)?))) {
            let of_parameter = |index: usize| (parameters[index] - self.at(model, slot)).l1_norm();
            let own = slot.checked_sub(model.unknowns()).map_or_else(|| frame.axis(slot).unit, of_parameter);
            extents[direction] = extents[direction].max(own);
        }
        self.0.iter().zip(extents).map(|(length, extent)| length.abs() / extent).fold(1.0, f64::max)
    }
}
