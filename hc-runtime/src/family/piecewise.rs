//! Follows one root of a translated system.
//!
//! While the user's parameters move on a straight segment, the functions of them do not. So the way is cut into pieces on which they
//! nearly do.

use super::fill_tracked;
use super::single::{Alone, Scratch, has_root, track_single};
use crate::error::Error;
use crate::math::elementary::Ball;
use crate::model::description::Model;
use crate::model::frame::Frame;
use crate::model::translation::Translation;
use crate::paths::pass::Observer;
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

impl Alone<'_> {
    /// The report has the start point, and the scratch the tracked parameters of the first of the `ends`.
    pub(super) fn track_pieces(
        &mut self,
        translation: &Translation<'_>,
        ends: [&[Complex64]; 2],
        observer: &mut dyn Observer,
    ) -> Result<PathResult, Error> {
        self.refine()?;
        let (mut piece, mut effort, slots) = (-1.0..0.0, Effort::NONE, self.slots.as_flattened_mut());
        loop {
            piece = self.scratch.next_piece(self.program.model, ends, &piece, slots)?;
            let Scratch { from, to, point, report, at_start, .. } = &mut self.scratch;
            at_start.copy_from_slice(report);
            let reader = Reader { translation, parameters: to, frame: Frame::PLAIN, slots };
            let mut winder = Winder { reader, at_start, report, piece: piece.clone(), remaining: 1.0, observer };
            let mut result =
                track_single(self.program, &self.options, [from, to], point, self.memory.again(), &mut winder)?;
            let mut reader = Reader { translation, parameters: to, frame: Frame(self.memory.axes[1]), slots };
            reader.report(point, &mut result, report, Winding::Continued);
            from.copy_from_slice(to);
            effort = effort.plus(result.effort);
            if piece.end == 1.0 {
                return has_root(&result).map(|()| PathResult { effort, ..result });
            }
        }
    }
}

impl Scratch<'_> {
    /// The piece after `last`, as shares of the way. It leaves the parameters at its end in `to`.
    fn next_piece(
        &mut self,
        model: &Model<'_>,
        [first, second]: [&[Complex64]; 2],
        last: &Range<f64>,
        slots: &mut [Ball],
    ) -> Result<Range<f64>, Error> {
        let mut length = (2.0 * (last.end - last.start)).min(1.0 - last.end);
        loop {
            for (share, all) in [(last.end + length, &mut *self.to), (last.end + TESTED_AT * length, &mut *self.other)]
            {
                fill_tracked(
                    model,
                    first.iter().zip(second).map(|(first, second)| second + (first - second) * (1.0 - share)),
                    all,
                    slots,
                )?;
            }
            let is_near = |((from, to), tested): ((&Complex64, &Complex64), &Complex64)| {
                (from + (to - from) * TESTED_AT - tested).l1_norm() <= SAG * from.l1_norm().max(to.l1_norm())
            };
            if length <= SHORTEST_PIECE || self.from.iter().zip(&*self.to).zip(&*self.other).all(is_near) {
                return Ok(last.end..last.end + length);
            }
            length /= 2.0;
        }
    }
}

/// Keeps the angles continuous from step to step, and shows the caller each step as a part of the whole way.
struct Winder<'a> {
    reader: Reader<'a>,
    report: &'a mut [Complex64],
    at_start: &'a [Complex64],
    piece: Range<f64>,
    remaining: f64,
    observer: &'a mut dyn Observer,
}

impl Observer for Winder<'_> {
    fn wants_steps(&self) -> bool {
        self.observer.wants_steps() || !self.reader.translation.angles.is_empty()
    }

    fn stepped(&mut self, point: &[Complex64], step: &Step) -> ControlFlow<()> {
        let is_retry = step.remaining > core::mem::replace(&mut self.remaining, step.remaining);
        if is_retry {
            self.report.copy_from_slice(self.at_start);
        }
        self.reader.report(point, &mut { PathResult::UNFINISHED }, self.report, Winding::Continued);
        let length = self.piece.end - self.piece.start;
        let step =
            Step { remaining: 1.0 - self.piece.end + step.remaining * length, size: step.size * length, ..*step };
        self.observer.stepped(&self.report[..self.reader.translation.unknowns()], &step)
    }
}
