//! The least program for a Cortex-M4F with a solver in it. `.ci/targets` links it, and gives its sizes.
#![no_std]
#![no_main]

use core::hint::black_box;
use renamed::prelude::*;

homotopy! {
    system CircleLine {
        variables x, y;
        parameters radius, line[3];
        x^2 + y^2 = radius^2;
        line[0]*x + line[1]*y + line[2] = 0;
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}

#[unsafe(no_mangle)]
extern "C" fn _start() -> ! {
    static mut SOLVER: Solver<CircleLine, renamed::Buffer<CircleLine, 2>> = Solver::with_memory(
        renamed::include_start!(CircleLine, "circle_line_v1.start").start_set(),
        renamed::Buffer::new(),
    );
    // SAFETY: this function runs once, and nothing else names the solver.
    let solver = unsafe { &mut *(&raw mut SOLVER) };
    loop {
        let problem = black_box(CircleLine { radius: 5.0, line: [1.0, -1.0, 1.0] });
        black_box(solver.solve(&problem).ok().and_then(|roots| roots.real().next()));
    }
}
