//! Finds the start roots of every face that a feasible set can have.

use super::generic_roots::{Hints, discover};
use super::region::{Hint, Region};
use crate::error::Error;
use crate::family::start::Numbers;
use crate::math::random::Random;
use crate::math::sorting::sort;
use crate::model::description::{Faces, Model};
use crate::model::faces::members;
use crate::model::kernels::Program;
use crate::optimum::face::switches;
use crate::optimum::starts::usable;
use crate::options::Options;
use crate::parallel;
use crate::settle::problem::Derived;
use crate::solve::ends::solve_face;
use crate::solve::threads::{Progress, Watch, unwatched};
use hc_format::face_starts::FaceStarts;
use hc_format::faces::{Role, Set};
use hc_format::start::{Holds, StopReason};
use num_complex::Complex64;

/// Each takes some milliseconds at least, and a line of a start file for each root.
const MOST_FACES: usize = 1 << 16;
/// The caller is asked after so many faces.
const FACES_IN_ROUND: usize = 16;

/// A start set from before the constraints were what they are has no roots of their faces. If those cannot be found, optima stay unknown.
pub fn with_all_faces(model: &Model<'_>, numbers: Numbers) -> Numbers {
    match model.faces.filter(|faces| usable(faces, &numbers.faces).is_none()) {
        Some(faces) => numbers.with_faces(find(faces, &Options::new(), &mut unwatched).unwrap_or_default()),
        None => numbers,
    }
}

/// The bytes of a [`FaceStarts`]. A face whose roots are not all found is left out. If the caller cancels, there are none.
pub fn find(faces: &Faces<'_>, options: &Options, watch: &mut Watch<'_>) -> Result<Vec<u8>, Error> {
    let (model, options) = (&faces.model, Options { tolerance: None, ..options.digits(0) });
    let (anywhere, mut generic) = (Region::new(model, &Hint::Nothing)?, vec![Complex64::ZERO; model.parameters()]);
    anywhere.draw(1.0, &mut Random::new(!options.seed), &mut generic);
    let at = |active: Set| {
        let mut parameters = generic.clone();
        switches(faces, active).for_each(|(index, value)| parameters[index] = value.into());
        parameters
    };
    let (mut all, radicals) = (Vec::new(), faces.those(|own| own.role == Role::Radical));
    let optional = faces.those(|own| own.has_edge) & !radicals;
    let mut unperturbed = at(radicals | faces.equations());
    unperturbed[faces.layout.pull()] = Complex64::ZERO;
    members(radicals | faces.equations())
        .for_each(|number| unperturbed[faces.layout.switch(number).offset] = Complex64::ZERO);
    let has_curves =
        !solve_face(model, &unperturbed, Derived::Generic, &options, watch).is_ok_and(|ends| ends.interior().is_whole);
    // A search leaves singular equations out in turn.
    let kept = if has_curves && faces.equations().count_ones() > 1 { 0 } else { faces.equations() };
    extend(
        faces,
        radicals | kept,
        optional & !kept,
        &mut vec![0; (faces.layout.multipliers().start + 1).pow(2)],
        &mut all,
    )?;
    sort(&mut all, Ord::cmp);

    let roots_of = |&active: &Set| {
        let region = &anywhere.fixing(switches(faces, active));
        let hints = Hints {
            first_root: &None,
            count: None,
            region,
            seeks_short_paths: false,
            is_irreducible: true,
            group: None,
            lend_group: &|_, then| then(None),
        };
        let numbers = discover(
            Program::from_tables(model),
            &options.threads(1),
            &at(active),
            &hints,
            Random::new(options.seed),
            &mut unwatched,
        )
        .ok()?;
        let is_whole = matches!(numbers.header.holds, Holds::All | Holds::AllFound)
            && numbers.header.stop != StopReason::MultipleRoots;
        is_whole.then(|| (active, numbers.start().bytes()[1].to_vec()))
    };
    let (mut found, threads) = (Vec::new(), &mut vec![(); parallel::allowed(options.threads)]);
    for round in all.chunks(FACES_IN_ROUND * threads.len()) {
        if watch(Progress { roots: found.len(), ..Progress::default() }).is_break() {
            return Ok(Vec::new());
        }
        found.extend(parallel::map_with(threads, round, |(), active| roots_of(active)).into_iter().flatten());
    }
    let inputs: Vec<u8> = generic.iter().flat_map(|input| [input.re, input.im]).flat_map(f64::to_le_bytes).collect();
    Ok(FaceStarts::pack(model.fingerprint, model.unknowns(), has_curves, &inputs, &found))
}

/// Lists a face, and those that have some of the `optional` constraints too.
fn extend(faces: &Faces<'_>, active: Set, optional: Set, scratch: &mut [u64], all: &mut Vec<Set>) -> Result<(), Error> {
    if all.len() == MOST_FACES {
        return Err(Error::TooLarge {
            message: format!(
                "the constraints have more faces than the limit of {MOST_FACES} for a start set: use `solve`"
            ),
        });
    }
    all.push(active);
    for bit in members(optional).map(|number| 1 << number) {
        if faces.is_independent(active | bit, scratch) {
            extend(faces, active | bit, optional & (bit - 1), scratch, all)?;
        }
    }
    Ok(())
}
