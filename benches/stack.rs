//! The stack that a solve of Alt's problem needs: `cargo bench --bench stack`.
#![allow(dead_code, reason = "the example's module has more than this uses")]

#[path = "support/alt.rs"]
mod alt;
#[path = "support/stack.rs"]
mod stack;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut solver, problem) = (alt::solver(), alt::Alt::from(std::array::from_fn(|k| ((k * k + 1) as f64).sin())));
    stack::measure(&mut [("alt", &mut || solver.solve(&problem).is_ok())])
}
