//! The frames of a solver.
//!
//! A survey costs as much as a small problem's whole solve. So a problem first runs in the frame of the start set, which suits
//! all that are like its own problem, and is surveyed only if its parameters or its ends say that it is not.

use super::start::Numbers;
use crate::model::description::Model;
use crate::model::frame::{Axis, FLOOR, Frame, LEEWAY, largest};
use crate::results::store::PathStore;
use crate::status::Status;
use crate::survey::Survey;
use crate::survey::rescaling::{Change, Rescaling};
use crate::tracker::classify::SAME_REGULAR_ROOT;
use crate::tracker::job::Frames;
use num_complex::Complex64;

pub struct Framing<Axes, Reals> {
    /// What brings the start set to the last problem's units.
    rescaling: Rescaling,
    knows_home: bool,
    /// The axes of the start set's problem, and of the two ends of the last paths.
    axes: [Axes; 3],
    /// The logarithm of each row's size in the start set's problem, and room for as many.
    log_sizes: [Reals; 2],
}

/// A [`Framing`], on slices.
pub struct Framer<'a> {
    pub model: &'a Model<'a>,
    pub rescaling: &'a mut Rescaling,
    pub home: &'a mut [Axis],
    pub from: &'a mut [Axis],
    pub to: &'a mut [Axis],
    log_sizes: [&'a mut [f64]; 2],
}

impl<Axes: AsMut<[Axis]>, Reals: AsMut<[f64]>> Framing<Axes, Reals> {
    pub const fn new(axes: [Axes; 3], log_sizes: [Reals; 2]) -> Self {
        Self { rescaling: Rescaling::NONE, knows_home: false, axes, log_sizes }
    }

    pub fn open<'a>(&'a mut self, model: &'a Model<'a>, start: &[Complex64], workspace: &mut [f64]) -> Framer<'a> {
        let ([home, from, to], log_sizes) =
            (self.axes.each_mut().map(AsMut::as_mut), self.log_sizes.each_mut().map(AsMut::as_mut));
        if !core::mem::replace(&mut self.knows_home, true) {
            log_sizes[0].copy_from_slice(Survey::new(model, start, workspace, home).log_sizes());
        }
        Framer { model, rescaling: &mut self.rescaling, home, from, to, log_sizes }
    }
}

/// Writes a problem's frame, or the plain one if that would do as well.
pub fn survey_or_plain(model: &Model<'_>, parameters: &[Complex64], workspace: &mut [f64], axes: &mut [Axis]) {
    Survey::new(model, parameters, workspace, axes);
    prefer_plain(axes);
}

fn prefer_plain(axes: &mut [Axis]) {
    if Frame(axes).is_like(Frame::PLAIN) {
        axes.fill(Axis::PLAIN);
    }
}

impl Framer<'_> {
    pub fn again(&mut self) -> Framer<'_> {
        let Self { model, rescaling, home, from, to, log_sizes: [at_home, growth] } = self;
        Framer { model, rescaling, home, from, to, log_sizes: [at_home, growth] }
    }

    pub fn frames(&self) -> Frames<'_> {
        Frames::new(Frame(self.from), Frame(self.to))
    }

    pub fn go_home(&mut self) {
        *self.rescaling = Rescaling::NONE;
        self.from.copy_from_slice(self.home);
        prefer_plain(self.from);
        self.to.copy_from_slice(self.from);
    }

    /// Takes a problem's own frame, and brings the start set to its units. `false` if the start set's frame does as well.
    pub fn leave_home(&mut self, start: &Numbers, parameters: &[Complex64], workspace: &mut [f64]) -> bool {
        let model = self.model;
        let (survey, [at_home, growth]) = (Survey::new(model, parameters, workspace, self.to), &mut self.log_sizes);
        growth
            .iter_mut()
            .zip(survey.log_sizes().iter().zip(&**at_home))
            .for_each(|(growth, (own, home))| *growth = own - home);
        let change = |index: usize| Change {
            from: start.input(index),
            to: parameters[index],
            is_fixed: start.fixed().any(|fixed| fixed == index),
        };
        *self.rescaling = Rescaling::fit(model, [Frame(self.home), Frame(self.to)], growth, &change, workspace);
        if Frame(self.to).is_like(Frame(self.home)) && !self.rescaling.is_large(model) {
            self.go_home();
            return false;
        }
        for (unknown, (from, &home)) in self.from.iter_mut().zip(&*self.home).enumerate() {
            *from = self.rescaling.of_axis(model, unknown, home);
        }
        true
    }
}

/// Whether two problems' parameters are of such different sizes that one frame is unlikely to suit both.
pub fn are_far_apart(a: &[Complex64], b: &[Complex64]) -> bool {
    let [a, b] = [a, b].map(|parameters| largest(parameters.iter().map(Complex64::l1_norm)));
    a.max(b) > LEEWAY * a.min(b)
}

/// Whether the ends of a problem's paths could be the work of a frame that does not suit it. In one that does, most are
/// regular, well apart, and above the floors.
pub fn casts_doubt(store: &PathStore<'_>, frame: Frame<'_>) -> bool {
    let ended = || {
        (0..store.results.len())
            .filter(|&path| store.states[path].has_ended && store.results[path].status != Status::Pruned)
    };
    // A root may be all but singular by chance. If the origin is to blame, most others are near it in some unknown.
    let is_huddled = |path: usize, unknown: usize| {
        let own = store.point(path)[unknown];
        let near = ended().filter(|&other| LEEWAY * (store.point(other)[unknown] - own).l1_norm() <= own.l1_norm());
        2 * near.count() >= ended().count()
    };
    let is_clear = |path: usize| {
        let is_apart = store.results[path].radius == SAME_REGULAR_ROOT as f32;
        store.results[path].is_simple && (is_apart || !(0..store.unknowns).any(|unknown| is_huddled(path, unknown)))
    };
    let is_below_floor = |unknown: usize| {
        let size = largest(ended().map(|path| store.point(path)[unknown].l1_norm()));
        size > 0.0 && size < FLOOR * frame.axis(unknown).unit
    };
    !ended().all(is_clear) || (0..store.unknowns).any(is_below_floor)
}
