//! Systems from text, and their solvers.

use crate::pointers::{Names, free, hand_over, one, one_mut, slice, text};
use crate::roots::Roots;
use crate::status::{Status, guard};
use homotopy::dynamic::{self, StartSet};
use std::ffi::c_char;

/// A family of problems: equations, with parameters that get their values later.
pub struct System {
    system: dynamic::System,
    unknowns: Names,
    parameters: Names,
}

/// Solves the problems of one system, with no allocation.
pub struct Solver(dynamic::Solver);

/// Compiles a text in our language, or in PHCpack's or Bertini's format.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_system_new(equations: *const c_char, system: *mut *mut System) -> Status {
    let make = || {
        let system = dynamic::System::parse(unsafe { text("equations", equations)? })?;
        let [unknowns, parameters] =
            [system.unknown_names(), system.parameter_names()].map(|own| Names::new(own.iter().copied()));
        Ok(System { system, unknowns, parameters })
    };
    guard(|| unsafe { hand_over(system, make) })
}

/// Its solvers may outlive it. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_system_free(system: *mut System) {
    unsafe { free(system) }
}

/// With each entry of an array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_system_unknown_count(system: *const System) -> usize {
    unsafe { one("system", system) }.map_or(0, |own| own.system.unknown_names().len())
}

/// With each entry of an array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_system_parameter_count(system: *const System) -> usize {
    unsafe { one("system", system) }.map_or(0, |own| own.system.parameter_names().len())
}

/// It lives as long as the system, and is null beyond the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_system_unknown_name(system: *const System, index: usize) -> *const c_char {
    unsafe { one("system", system) }.map_or(std::ptr::null(), |own| own.unknowns.get(index))
}

/// It lives as long as the system, and is null beyond the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_system_parameter_name(system: *const System, index: usize) -> *const c_char {
    unsafe { one("system", system) }.map_or(std::ptr::null(), |own| own.parameters.get(index))
}

/// Solves one problem from nothing, and counts its roots exactly. Unlike a solver, this allocates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_system_solve(
    system: *const System,
    parameters: *const f64,
    parameter_count: usize,
    roots: *mut Roots,
) -> Status {
    guard(|| unsafe {
        let (system, roots) = (&one("system", system)?.system, one_mut("roots", roots)?);
        roots.fill(&system.solve_with(slice("parameters", parameters, parameter_count)?, &ALONE)?, true)
    })
}

/// A library that leaves threads behind cannot be unloaded or forked.
const ALONE: homotopy::Options = homotopy::Options::new().threads(1);

/// Makes a solver from a start file. If that is null, it solves one generic problem now.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_solver_new(
    system: *const System,
    start_file: *const c_char,
    solver: *mut *mut Solver,
) -> Status {
    let make = || {
        let system = &unsafe { one("system", system)? }.system;
        let start = match start_file.is_null() {
            true => system.discovery().options(ALONE).run(),
            false => StartSet::load(system, unsafe { text("start_file", start_file)? }),
        };
        Ok(Solver(dynamic::Solver::new(&start?)))
    };
    guard(|| unsafe { hand_over(solver, make) })
}

/// Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_solver_free(solver: *mut Solver) {
    unsafe { free(solver) }
}

/// Writes its start file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_solver_save(solver: *const Solver, start_file: *const c_char) -> Status {
    guard(|| unsafe { Ok(one("solver", solver)?.0.start_set().save(text("start_file", start_file)?)?) })
}

/// Finds every isolated root of one problem.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_solver_solve(
    solver: *mut Solver,
    parameters: *const f64,
    parameter_count: usize,
    roots: *mut Roots,
) -> Status {
    unsafe { run(dynamic::Solver::solve, solver, parameters, parameter_count, roots) }
}

/// Moves the roots of the last problem to one that is near it, which is faster.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn homotopy_solver_follow(
    solver: *mut Solver,
    parameters: *const f64,
    parameter_count: usize,
    roots: *mut Roots,
) -> Status {
    unsafe { run(dynamic::Solver::follow, solver, parameters, parameter_count, roots) }
}

type Call = for<'a> fn(&'a mut dynamic::Solver, &[f64]) -> Result<dynamic::Roots<'a>, homotopy::Error>;

unsafe fn run(call: Call, solver: *mut Solver, parameters: *const f64, count: usize, roots: *mut Roots) -> Status {
    guard(|| unsafe {
        let (Solver(solver), roots) = (one_mut("solver", solver)?, one_mut("roots", roots)?);
        let has_all_paths = solver.start_set().is_complete();
        roots.fill(&call(solver, slice("parameters", parameters, count)?)?, has_all_paths)
    })
}
