//! A whole program with no `std` and no allocator. It would not link if anything needed one.
#![no_std]
#![no_main]

use renamed::prelude::*;

homotopy! {
    system CircleLine {
        variables x, y;
        parameters radius, line[3];
        x^2 + y^2 = radius^2;
        line[0]*x + line[1]*y + line[2] = 0;
    }

    system Bearing {
        variables angle;
        parameters to[2];
        tan(angle) = to[1]/to[0];
        output degrees = angle * 180/pi;
    }
}

// The C library starts the program, in place of a board's start-up code.
#[link(name = "c")]
unsafe extern "C" {
    safe fn abort() -> !;
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    abort()
}

/// The host's precompiled `core` names this, though nothing unwinds.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}

#[unsafe(no_mangle)]
extern "C" fn main() -> core::ffi::c_int {
    let mut solver = Solver::new(renamed::include_start!(CircleLine, "circle_line_v1.start"));
    let roots = solver.solve(&CircleLine { radius: 5.0, line: [1.0, -1.0, 1.0] });
    let is_right = roots.is_ok_and(|roots| roots.real().any(|root| (root.x - 3.0).abs() < 1e-12));
    let end = renamed::track(&Bearing { to: [1.0, 0.0] }, &Bearing { to: [1.0, 1.0] }, &[Complex64::ZERO]);
    let has_turned = end.is_ok_and(|end| end.real().is_some_and(|root| (root.degrees - 45.0).abs() < 1e-12));
    let mut anchored = renamed::include_anchors!(CircleLine, "circle_line_v1.anchors").solver();
    let some = anchored.solve(&CircleLine { radius: 5.0, line: [1.0, 0.0, -3.0] });
    let is_found = some.is_ok_and(|roots| roots.real().any(|root| (root.y - 4.0).abs() < 1e-12));
    (!(is_right && has_turned && is_found)).into()
}
