//! The frames of a solver.
//!
//! A survey costs as much as a small problem's whole solve. So a problem first runs in the frame of the start set, which suits
//! all that are like its own problem, and is surveyed only if its parameters or its ends say that it is not. Both problems
//! are first moved to the origin, where the equations allow that and nobody looks at the points on the way.

use super::start::Start;
use crate::math::arena::Arena;
use crate::model::description::Model;
use crate::model::frame::{Axis, FLOOR, Frame, LEEWAY};
use crate::paths::store::{PathStore, State};
use crate::scaling::Survey;
use crate::scaling::rescaling::{Change, Rescaling};
use crate::scaling::shift::Shift;
use crate::sprint::row_exchanges::OwnExchanges;
use crate::status::Status;
use crate::tracker::classify::SAME_REGULAR_ROOT;
use crate::tracker::job::Frames;
use crate::tracker::result::PathResult;
use num_complex::Complex64;

pub struct Framing<Axes, Reals> {
    /// What brings the start set to the last problem's units.
    rescaling: Rescaling,
    knows_home: bool,
    start_shift: Option<Shift>,
    exchanges: OwnExchanges,
    /// The axes of the start set's problem in its local coordinates, and of the two ends of the last paths.
    axes: [Axes; 3],
    /// The logarithm of each row's size in the start set's problem, and room for as many.
    log_sizes: [Reals; 2],
}

/// A [`Framing`], on slices.
pub struct Framer<'a> {
    pub model: &'a Model<'a>,
    pub rescaling: &'a mut Rescaling,
    start_shift: Option<&'a Shift>,
    pub exchanges: &'a mut OwnExchanges,
    /// Whether points and frames are in each problem's local coordinates.
    is_local: bool,
    pub home: &'a mut [Axis],
    pub from: &'a mut [Axis],
    pub to: &'a mut [Axis],
    log_sizes: [&'a mut [f64]; 2],
}

impl<Axes: AsMut<[Axis]>, Reals: AsMut<[f64]>> Framing<Axes, Reals> {
    pub const fn new(axes: [Axes; 3], log_sizes: [Reals; 2]) -> Self {
        Self {
            rescaling: Rescaling::NONE,
            knows_home: false,
            start_shift: None,
            exchanges: OwnExchanges::NONE,
            axes,
            log_sizes,
        }
    }

    pub fn is_new(&self) -> bool {
        !self.knows_home
    }

    pub fn open<'a>(&'a mut self, model: &'a Model<'a>, start: &[Complex64], workspace: &mut [f64]) -> Framer<'a> {
        let ([home, from, to], log_sizes) =
            (self.axes.each_mut().map(AsMut::as_mut), self.log_sizes.each_mut().map(AsMut::as_mut));
        if !core::mem::replace(&mut self.knows_home, true) {
            self.start_shift = Shift::of(model, start);
            let (local, workspace) = moved(model, start, self.start_shift, workspace);
            log_sizes[0].copy_from_slice(Survey::new(model, local, workspace, home).log_sizes());
        }
        let start_shift = self.start_shift.as_ref();
        Framer {
            model,
            rescaling: &mut self.rescaling,
            start_shift,
            exchanges: &mut self.exchanges,
            is_local: false,
            home,
            from,
            to,
            log_sizes,
        }
    }
}

/// A problem's local parameters, and what is left of the workspace.
fn moved<'w>(
    model: &Model<'_>,
    parameters: &[Complex64],
    shift: Option<Shift>,
    workspace: &'w mut [f64],
) -> (&'w [Complex64], &'w mut [f64]) {
    let (arena, local) = Arena::new(workspace).split_off(parameters.len());
    local.copy_from_slice(parameters);
    shift.inspect(|shift| shift.remove(model, model.unknowns(), local));
    (local, arena.rest())
}

/// Takes axes from local coordinates to the user's. An origin that the tracker would not notice stays at zero.
fn move_origins(axes: &mut [Axis], shift: impl Fn(usize) -> f64) {
    for (unknown, axis) in axes.iter_mut().enumerate() {
        let origin = axis.origin + shift(unknown);
        axis.origin = if axis.is_shifted() || origin.l1_norm() > LEEWAY * axis.unit { origin } else { Complex64::ZERO };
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
        let Self { model, rescaling, start_shift, exchanges, is_local, home, from, to, log_sizes: [at_home, growth] } =
            self;
        Framer {
            model,
            rescaling,
            start_shift: *start_shift,
            exchanges,
            is_local: *is_local,
            home,
            from,
            to,
            log_sizes: [at_home, growth],
        }
    }

    pub fn frames(&self) -> Frames<'_> {
        Frames::new(Frame(self.from), Frame(self.to))
    }

    /// What is taken from a problem's parameters and points.
    #[inline]
    pub fn shift_of(&self, parameters: &[Complex64]) -> Option<Shift> {
        if self.is_local { Shift::of(self.model, parameters) } else { None }
    }

    /// The same for the start set's problem.
    fn shift_of_start(&self) -> Option<&Shift> {
        self.start_shift.filter(|_| self.is_local)
    }

    /// Brings the start set's values of the slots from `first` on to where the paths start.
    #[inline]
    pub fn bring_start(&self, first: usize, values: &mut [Complex64]) {
        self.shift_of_start().inspect(|shift| shift.remove(self.model, first, values));
        self.rescaling.apply(self.model, first, values);
    }

    /// Whether a problem is so unlike the start set's in size that one frame is unlikely to suit both.
    pub fn is_far_from(&self, start: &[Complex64], parameters: &[Complex64]) -> bool {
        let size = |parameters: &[Complex64], shift: Option<&Shift>| match shift {
            Some(shift) => size_of_all(
                (self.model.unknowns()..).zip(parameters).map(|(slot, value)| value - shift.at(self.model, slot)),
            ),
            None => size_of_all(parameters.iter().copied()),
        };
        are_unlike([size(start, self.shift_of_start()), size(parameters, self.shift_of(parameters).as_ref())])
    }

    pub fn go_home(&mut self, is_local: bool) {
        (*self.rescaling, self.is_local) = (Rescaling::NONE, is_local);
        self.start_at_home();
        prefer_plain(self.from);
        self.to.copy_from_slice(self.from);
    }

    fn start_at_home(&mut self) {
        self.from.copy_from_slice(self.home);
        if let Some(shift) = self.start_shift.filter(|_| !self.is_local) {
            move_origins(self.from, |unknown| shift.at(self.model, unknown));
        }
    }

    /// Takes the frames to the user's coordinates, for a problem with this shift.
    pub fn leave_local(&mut self, shift: Option<&Shift>) {
        let model = self.model;
        if let Some(&shift) = self.shift_of_start() {
            move_origins(self.from, |unknown| shift.at(model, unknown) * self.rescaling.factor(model, unknown));
        }
        shift.inspect(|shift| move_origins(self.to, |unknown| shift.at(model, unknown)));
        self.is_local = false;
    }

    /// Takes a problem's own frame, and brings the start set to its units. `false` if the start set's frame does as well.
    /// `store` has what its paths have come to there.
    pub fn leave_home(
        &mut self,
        start: Start<'_>,
        parameters: &[Complex64],
        store: &PathStore<'_>,
        workspace: &mut [f64],
    ) -> bool {
        let (model, start_shift) = (self.model, self.shift_of_start().copied());
        let (parameters, workspace) = moved(model, parameters, self.shift_of(parameters), workspace);
        self.start_at_home();
        let (survey, [at_home, growth]) = (Survey::new(model, parameters, workspace, self.to), &mut self.log_sizes);
        growth
            .iter_mut()
            .zip(survey.log_sizes().iter().zip(&**at_home))
            .for_each(|(growth, (own, home))| *growth = own - home);
        if buries_roots(store, [Frame(self.from), Frame(self.to)]) {
            self.go_home(self.is_local);
            return false;
        }
        let change = |index: usize| Change {
            from: start.input(index) - start_shift.map_or(0.0, |shift| shift.at(model, model.unknowns() + index)),
            to: parameters[index],
            is_fixed: start.fixed().any(|fixed| fixed == index),
        };
        *self.rescaling = Rescaling::fit(model, [Frame(self.from), Frame(self.to)], growth, &change, workspace);
        if Frame(self.to).is_like(Frame(self.from)) && !self.rescaling.is_large(model) {
            self.go_home(self.is_local);
            return false;
        }
        for (unknown, from) in self.from.iter_mut().enumerate() {
            *from = self.rescaling.of_axis(model, unknown, *from);
        }
        true
    }
}

/// Whether a frame would put far below its floor a regular root that the one at home has found. A parameter that is zero but
/// for rounding brings roots near infinity, and the survey may take the units of those. The tracker finds large roots in small units too.
fn buries_roots(store: &PathStore<'_>, [home, own]: [Frame<'_>; 2]) -> bool {
    let roots = || (0..store.results.len()).filter(|&path| store.results[path].is_simple).map(|path| store.point(path));
    let is_buried = |unknown: usize| {
        let [home, own] = [home, own].map(|frame| frame.axis(unknown));
        roots().any(|root| LEEWAY * home.scale(root[unknown]) < own.floor())
    };
    (0..store.unknowns).any(is_buried)
}

/// Whether two problems' parameters are of such different sizes that one frame is unlikely to suit both.
pub fn are_far_apart(a: &[Complex64], b: &[Complex64]) -> bool {
    are_unlike([a, b].map(|parameters| size_of_all(parameters.iter().copied())))
}

/// Parameters are finite, so a plain comparison will do.
#[inline]
fn size_of_all(parameters: impl Iterator<Item = Complex64>) -> f64 {
    parameters.map(|value| value.l1_norm()).fold(0.0, |most, own| if own > most { own } else { most })
}

fn are_unlike([a, b]: [f64; 2]) -> bool {
    a.max(b) > LEEWAY * a.min(b)
}

/// Whether the ends of a problem's paths could be the work of a frame that does not suit it. In one that does, most are
/// regular, well apart, and above the floors.
pub fn casts_doubt(store: &PathStore<'_>, frame: Frame<'_>) -> bool {
    // What the sprint has ended by itself stands in any frame.
    if !store.states.iter().any(|state| state.had_care) {
        return false;
    }
    let has_say = |result: &PathResult, state: &State| {
        state.has_ended && (result.is_simple || state.had_care) && result.status != Status::Pruned
    };
    let ended = || (0..store.results.len()).filter(|&path| has_say(&store.results[path], &store.states[path]));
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
        let sizes = || ended().map(|path| store.point(path)[unknown].l1_norm());
        sizes().all(|size| size < FLOOR * frame.axis(unknown).unit) && sizes().any(|size| size > 0.0)
    };
    !ended().all(is_clear) || (0..store.unknowns).any(is_below_floor)
}
