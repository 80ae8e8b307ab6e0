//! The calls as C makes them. `.ci/bindings` builds real programs.

use homotopy_c::Status::*;
use homotopy_c::*;
use std::ffi::{CStr, CString};
use std::ptr::{null, null_mut};

fn message() -> &'static str {
    unsafe { CStr::from_ptr(homotopy_message()) }.to_str().unwrap()
}

fn solver_of(text: &CStr) -> (*mut System, *mut Solver) {
    let (mut system, mut solver) = (null_mut(), null_mut());
    assert_eq!(unsafe { homotopy_system_new(text.as_ptr(), &mut system) }, HomotopyOk, "{}", message());
    assert_eq!(unsafe { homotopy_solver_new(system, null(), &mut solver) }, HomotopyOk, "{}", message());
    (system, solver)
}

fn buffers(room: usize, real: *mut f64, points: *mut f64, best: *mut f64) -> Roots {
    Roots { room, real, points, best, real_count: 0, point_count: 0, optimum: Optimum::HomotopyUnknown, cost: 0.0 }
}

#[test]
fn the_header_is_that_of_the_source() {
    let (folder, mut text) = (env!("CARGO_MANIFEST_DIR"), Vec::new());
    let builder = cbindgen::Builder::new().with_config(cbindgen::Config::from_root_or_default(folder));
    builder.with_src(format!("{folder}/src/lib.rs")).generate().unwrap().write(&mut text);
    let (path, text) = (format!("{folder}/include/homotopy.h"), String::from_utf8(text).unwrap());
    if std::env::var_os("UPDATE_HEADER").is_some() {
        std::fs::write(&path, &text).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == text, "run `UPDATE_HEADER=1 cargo test -p hc-c`");
}

#[test]
fn a_solver_fills_the_buffers_with_no_allocation_and_never_beyond_them() {
    let (system, solver) = solver_of(c"variables x; parameters a; x^3 = a;");
    let (mut real, mut points) = ([0.0; 3], [7.0; 6]);
    unsafe {
        assert_eq!(CStr::from_ptr(homotopy_system_parameter_name(system, 0)), c"a");
        assert!(homotopy_system_unknown_count(system) == 1 && homotopy_system_unknown_name(system, 1).is_null());
        homotopy_system_free(system);

        let mut roots = buffers(2, real.as_mut_ptr(), points.as_mut_ptr(), null_mut());
        let counted = allocation_counter::measure(|| {
            assert_eq!(homotopy_solver_solve(solver, &8.0, 1, &mut roots), HomotopyNoRoom);
            assert_eq!((roots.point_count, roots.points.add(4).read()), (3, 7.0));
            roots.room = 3;
            assert_eq!(homotopy_solver_follow(solver, &27.0, 1, &mut roots), HomotopyOk);
        });
        assert_eq!((counted.count_total, roots.real_count), (0, 1));
        homotopy_solver_free(solver);
    }
    assert!((real[0] - 3.0).abs() < 1e-12 && points.chunks(2).all(|x| (x[0].hypot(x[1]) - 3.0).abs() < 1e-12));
}

#[test]
fn a_start_file_and_an_optimum_come_through() {
    let (system, solver) = solver_of(c"variables x; parameters a; minimize (x - a)^2; require x <= 1;");
    let folder = tempfile::tempdir().unwrap();
    let (path, mut loaded, mut best) =
        (CString::new(folder.path().join("a.start").to_str().unwrap()).unwrap(), null_mut(), 0.0);
    unsafe {
        assert_eq!(homotopy_solver_new(system, path.as_ptr(), &mut loaded), HomotopyBadFile);
        assert_eq!(homotopy_solver_save(solver, path.as_ptr()), HomotopyOk);
        assert_eq!(homotopy_solver_new(system, path.as_ptr(), &mut loaded), HomotopyOk);
        let mut roots = buffers(0, null_mut(), null_mut(), &mut best);
        assert_eq!(homotopy_solver_solve(loaded, &3.0, 1, &mut roots), HomotopyOk);
        assert!(roots.optimum == Optimum::HomotopyAttained && (roots.cost - 4.0).abs() < 1e-12);
        [solver, loaded].into_iter().for_each(|own| homotopy_solver_free(own));
        homotopy_system_free(system);
    }
    assert!((best - 1.0_f64).abs() < 1e-12);
}

#[test]
fn each_mistake_has_a_code_and_a_message() {
    let (system, solver) = solver_of(c"variables x, y; parameters a; x*y = a; x*(x - 1) = a;");
    let (mut other, mut roots) = (system, buffers(0, null_mut(), null_mut(), null_mut()));
    let said =
        |status, code, words: &str| assert!(status == code && message().contains(words), "{status:?}: {}", message());
    unsafe {
        said(homotopy_system_new(c"variables x;\nx = b;".as_ptr(), &mut other), HomotopyBadText, "line 2, column 5");
        assert!(other.is_null());
        said(homotopy_system_new(c"\xff".as_ptr(), &mut other), HomotopyBadText, "not UTF-8");
        let long = CString::new(format!("variables x; x = a{};", "é".repeat(2000))).unwrap();
        said(homotopy_system_new(long.as_ptr(), &mut other), HomotopyBadText, "line 1");
        said(homotopy_solver_solve(null_mut(), &1.0, 1, &mut roots), HomotopyBadArgument, "`solver` is null");
        said(homotopy_solver_solve(solver, null(), 1, &mut roots), HomotopyBadArgument, "`parameters` is null");
        said(homotopy_solver_solve(solver, null(), 0, &mut roots), HomotopyBadArgument, "parameter");
        said(homotopy_solver_solve(solver, &f64::NAN, 1, &mut roots), HomotopyBadArgument, "`a`");
        said(homotopy_system_solve(system, &0.0, 1, &mut roots), HomotopyIncomplete, "curve");
        homotopy_solver_free(solver);
        homotopy_system_free(system);
    }
}

#[test]
fn an_arm_solves_each_kind_of_goal_with_no_allocation() {
    let (urdf, mut robot) =
        (CString::new(include_str!("../../hc-solvers/examples/arm/cobot.urdf")).unwrap(), null_mut());
    let (truth, mut rows, mut count, mut pose) = ([0.4, 0.5, 0.9, 0.6, 0.8, 0.3], [[0.0; 6]; 8], 0, Pose::default());
    let is_true = |row: &[f64; 6]| row.iter().zip(truth).all(|(own, truth)| (own - truth).abs() < 1e-9);
    unsafe {
        assert_eq!(
            homotopy_manipulator_from_urdf_text(urdf.as_ptr(), c"base".as_ptr(), c"tool".as_ptr(), &mut robot),
            HomotopyOk
        );
        let counted = allocation_counter::measure(|| {
            assert_eq!(homotopy_manipulator_forward(robot, truth.as_ptr(), 6, &mut pose), HomotopyOk);
            let (goal, [x, y, z]) = (homotopy_goal_pose(pose), pose.position);
            assert_eq!(homotopy_manipulator_solve(robot, goal, null_mut(), 0, &mut count), HomotopyNoRoom);
            assert_eq!(
                homotopy_manipulator_solve(robot, goal, rows.as_mut_ptr().cast(), count, &mut count),
                HomotopyOk
            );
            assert!(count == 8 && rows.iter().any(is_true));

            let mut joints = truth.map(|angle| angle + 0.01);
            assert_eq!(homotopy_manipulator_nearest(robot, goal, joints.as_mut_ptr(), 6), HomotopyOk);
            assert_eq!(
                homotopy_manipulator_nearest(robot, homotopy_goal_position(x, y, z), joints.as_mut_ptr(), 6),
                HomotopyOk
            );
            let far =
                homotopy_goal_pointing([9.0, 0.0, 0.0].as_ptr(), [0.0, 0.0, 1.0].as_ptr(), [1.0, 0.0, 0.0].as_ptr());
            assert_eq!(homotopy_manipulator_nearest(robot, far, joints.as_mut_ptr(), 6), HomotopyUnreachable);
            assert_eq!(
                homotopy_manipulator_nearest(robot, Goal::default(), joints.as_mut_ptr(), 6),
                HomotopyBadArgument
            );
            assert_eq!(homotopy_manipulator_nearest(robot, goal, joints.as_mut_ptr(), 5), HomotopyBadArgument);
            assert!(is_true(&joints));
            assert_eq!(homotopy_manipulator_closest(robot, far, joints.as_mut_ptr(), 6), HomotopyOk);
            assert_eq!(homotopy_manipulator_forward(robot, joints.as_ptr(), 6, &mut pose), HomotopyOk);
            assert!(pose.position[0] > x);
        });
        assert_eq!(counted.count_total, 0);
        homotopy_manipulator_free(robot);
    }
}
