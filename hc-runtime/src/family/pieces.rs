//! Follows one root of a translated system.
//!
//! While the user's parameters move on a straight segment, the functions of them do not. So the way is cut into pieces on which they
//! nearly do.

use super::single::{has_root, refine, track_single, with_memory};
use super::tracked;
use crate::error::Error;
use crate::model::frame::Frame;
use crate::model::kernels::Program;
use crate::model::mapping::with_balls;
use crate::model::system::{KernelsOf, Report, System, TrackedParameters, sealed::Vector as _};
use crate::model::translation::Translation;
use crate::options::Options;
use crate::results::endpoint::Endpoint;
use crate::results::pass::Observer;
use crate::results::report::{Reader, Winding};
use crate::tracker::job::Step;
use crate::tracker::result::{Effort, PathResult};
use core::ops::{ControlFlow, Range};
use num_complex::Complex64;

/// How far a function may be from its chord, relative to its size.
const SAG: f64 = 1e-2;
/// No chord is near a square root that starts from zero.
const SHORTEST_PIECE: f64 = 1.0 / 4096.0;
/// Where in a piece that is tested. It is no simple fraction, at which a function with a period might be back on its chord.
const TESTED_AT: f64 = 0.381_966;

/// `from` has the tracked parameters of the first of the `ends`.
pub fn track<S: System>(
    translation: &'static Translation,
    ends: [S::Parameters; 2],
    mut from: TrackedParameters<S>,
    start: &S::Point,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Endpoint<S>, Error> {
    let mut report = Report::<S>::ZEROS;
    report.as_mut()[..start.as_ref().len()].copy_from_slice(start.as_ref());
    with_memory::<S, _>(|mut memory| {
        with_balls::<S, _>(|slots| {
            let mut point = refine::<S>(&from, start, options, memory.again())?;
            let (program, mut piece, mut effort) = (Program::for_one_path::<KernelsOf<S>>(), -1.0..0.0, Effort::NONE);
            loop {
                let to;
                (piece, to) = next_piece::<S>(&ends, &from, &piece)?;
                let reader = Reader { translation, parameters: to.as_ref(), frame: Frame::PLAIN, slots };
                let mut winder = Winder {
                    reader,
                    at_start: report,
                    report: &mut report,
                    piece: piece.clone(),
                    remaining: 1.0,
                    observer,
                };
                let path_data = [from.as_ref(), to.as_ref()];
                let mut result =
                    track_single(program, options, path_data, point.as_mut(), memory.again(), &mut winder)?;
                let mut reader = Reader { translation, parameters: to.as_ref(), frame: Frame(memory.axes[1]), slots };
                reader.report(point.as_ref(), &mut result, report.as_mut(), Winding::Continued);
                (from, effort) = (to, effort.plus(result.effort));
                if piece.end == 1.0 {
                    return has_root(&result)
                        .map(|()| Endpoint::new(0, report.as_ref(), PathResult { effort, ..result }));
                }
            }
        })
    })
}

/// The piece after `last`, as shares of the way, and the parameters at its end.
fn next_piece<S: System>(
    [first, second]: &[S::Parameters; 2],
    from: &TrackedParameters<S>,
    last: &Range<f64>,
) -> Result<(Range<f64>, TrackedParameters<S>), Error> {
    let at = |share: f64| {
        let mut given = *second;
        given.as_mut().iter_mut().zip(first.as_ref()).for_each(|(own, first)| *own += (first - *own) * (1.0 - share));
        tracked::<S>(&given)
    };
    let mut length = (2.0 * (last.end - last.start)).min(1.0 - last.end);
    loop {
        let (to, tested) = (at(last.end + length)?, at(last.end + TESTED_AT * length)?);
        let is_near = |((from, to), tested): ((&Complex64, &Complex64), &Complex64)| {
            (from + (to - from) * TESTED_AT - tested).l1_norm() <= SAG * from.l1_norm().max(to.l1_norm())
        };
        if length <= SHORTEST_PIECE || from.as_ref().iter().zip(to.as_ref()).zip(tested.as_ref()).all(is_near) {
            return Ok((last.end..last.end + length, to));
        }
        length /= 2.0;
    }
}

/// Keeps the angles continuous from step to step, and shows the caller each step as a part of the whole way.
struct Winder<'a, R> {
    reader: Reader<'a>,
    report: &'a mut R,
    at_start: R,
    piece: Range<f64>,
    remaining: f64,
    observer: &'a mut dyn Observer,
}

impl<R: Copy + AsMut<[Complex64]>> Observer for Winder<'_, R> {
    fn wants_steps(&self) -> bool {
        self.observer.wants_steps() || !self.reader.translation.angles.is_empty()
    }

    fn stepped(&mut self, point: &[Complex64], step: &Step) -> ControlFlow<()> {
        let is_retry = step.remaining > core::mem::replace(&mut self.remaining, step.remaining);
        if is_retry {
            *self.report = self.at_start;
        }
        self.reader.report(point, &mut { PathResult::UNFINISHED }, self.report.as_mut(), Winding::Continued);
        let length = self.piece.end - self.piece.start;
        let step =
            Step { remaining: 1.0 - self.piece.end + step.remaining * length, size: step.size * length, ..*step };
        self.observer.stepped(&self.report.as_mut()[..self.reader.translation.unknowns()], &step)
    }
}
