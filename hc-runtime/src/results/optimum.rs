//! What is known of a cost's optimum, and the numbers in which a result keeps that.
//!
//! They are the best point's report, a number for each constraint, the cost that is approached, and the status.

use crate::model::description::Model;
use core::fmt;
use num_complex::Complex64;

/// Whether a cost has an optimum, and if not, why.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OptimumStatus {
    /// A path has failed, the search was stopped or not made, or the parameters are not real.
    Unknown,
    /// A feasible point is at least as good as every other.
    Attained,
    /// Feasible points are better than any bound.
    Unbounded,
    /// The best cost is only approached: towards infinity, a pole, or the edge of a strict inequality.
    NotAttained,
    /// No real point meets the equations and every `require`.
    Infeasible,
}

impl fmt::Display for OptimumStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Unknown => "unknown",
            Self::Attained => "attained",
            Self::Unbounded => "unbounded",
            Self::NotAttained => "not-attained",
            Self::Infeasible => "infeasible",
        })
    }
}

/// An equation, or an inequality that holds as one at the optimum.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ActiveConstraint<'a> {
    /// Its two sides and its sign, such as `x + y <= 1`.
    pub name: &'a str,
    /// How much the optimum improves for each unit by which an inequality is loosened, or an equation's right side is raised. There is none
    /// where the constraints are singular, as at a cusp. Where they are redundant, it is one of several.
    pub multiplier: Option<f64>,
}

/// The optimum of a cost over all real points that meet the equations and every `require`. The roots' `best` is its point.
#[derive(Clone, Copy)]
pub struct Optimum<'a> {
    model: &'a Model<'a>,
    record: &'a [Complex64],
}

pub const fn record_length(model: &Model<'_>) -> usize {
    if let Some(faces) = model.faces { model.report_length() + faces.layout.constraints + 2 } else { 0 }
}

impl<'a> Optimum<'a> {
    /// The record is empty if no search was made.
    pub(crate) fn new(model: &'a Model<'a>, record: &'a [Complex64]) -> Self {
        Self { model, record }
    }

    /// Check this first.
    pub fn status(&self) -> OptimumStatus {
        use OptimumStatus::*;
        let code = self.record.last().map_or(0, |code| code.re as usize);
        [Unknown, Attained, Unbounded, NotAttained, Infeasible].get(code).copied().unwrap_or(Unknown)
    }

    /// The least cost, or the greatest value for `maximize`. If that is not attained, it is an estimate of the one that is approached.
    pub fn cost(&self) -> Option<f64> {
        let sign = if self.model.faces?.maximizes { -1.0 } else { 1.0 };
        matches!(self.status(), OptimumStatus::Attained | OptimumStatus::NotAttained)
            .then(|| sign * self.record[self.record.len() - 2].re + 0.0)
    }

    /// The constraints that are active at an attained optimum: the equations, and then the inequalities.
    pub fn active(&self) -> impl Iterator<Item = ActiveConstraint<'a>> + use<'a> {
        let names = self.report().and(self.model.faces).map_or(&[][..], |faces| faces.names.list());
        let own = names
            .iter()
            .zip(self.record.iter().skip(self.model.report_length()))
            .filter(|(name, entry)| !name.is_empty() && entry.im <= 0.0);
        own.map(|(name, entry)| ActiveConstraint { name, multiplier: (entry.im == 0.0).then_some(entry.re) })
    }

    pub(crate) fn report(&self) -> Option<&'a [Complex64]> {
        (self.status() == OptimumStatus::Attained).then(|| &self.record[..self.model.report_length()])
    }
}

impl fmt::Debug for Optimum<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Optimum").field("status", &self.status()).field("cost", &self.cost()).finish_non_exhaustive()
    }
}

pub enum Activity {
    Idle,
    Active(Option<f64>),
}

/// Writes those numbers. They are all finite.
pub struct Record<'a> {
    pub report: &'a mut [Complex64],
    rest: &'a mut [Complex64],
}

impl<'a> Record<'a> {
    pub fn blank(model: &Model<'_>, numbers: &'a mut [Complex64]) -> Self {
        numbers.fill(Complex64::ZERO);
        let (report, rest) = numbers.split_at_mut(model.report_length());
        Self { report, rest }
    }

    /// The point has been judged, so it has a cost and meets every `require`, even if rounding takes it over an edge.
    pub fn complete_report(&mut self, otherwise: f64) {
        if let [.., cost, verdict] = self.report {
            (*cost, *verdict) = (if cost.im == 0.0 { *cost } else { otherwise.into() }, Complex64::ONE);
        }
    }

    pub fn set_activity(&mut self, constraint: usize, activity: Activity) {
        self.rest[constraint] = match activity {
            Activity::Idle => Complex64::I,
            Activity::Active(multiplier) => multiplier.map_or(-Complex64::I, Complex64::from),
        };
    }

    /// `approached` is the cost, unless that is the report's.
    pub fn conclude(&mut self, status: OptimumStatus, approached: Option<f64>) {
        if let ([.., own, _], [.., cost, code]) = (&*self.report, &mut *self.rest) {
            (*cost, *code) = (approached.map_or(*own, Complex64::from), f64::from(status as u8).into());
        }
    }
}
