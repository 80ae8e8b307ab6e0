//! What `speed.py` compares with: the seconds that one problem takes through `homotopy::dynamic`, alone and in a batch on one thread.

use homotopy::dynamic::{Solver, System};
use std::time::Instant;

fn main() -> Result<(), homotopy::Error> {
    let Some(text) = std::env::args().nth(1).filter(|text| text != "--bench") else { return Ok(()) };
    let mut solver = Solver::new(&System::parse(&text)?.discover()?);
    let problems: Vec<[f64; 1]> = (0..2000).map(|step| [1.0 + f64::from(step) / 1999.0]).collect();
    let mut least = [f64::INFINITY; 2];
    for _ in 0..9 {
        let start = Instant::now();
        problems.iter().try_for_each(|problem| solver.solve(problem).map(drop))?;
        let between = Instant::now();
        solver.solve_batch(&problems, |_, roots| drop(roots))?;
        least = [least[0].min((between - start).as_secs_f64()), least[1].min(between.elapsed().as_secs_f64())];
    }
    println!("{} {}", least[0] / problems.len() as f64, least[1] / problems.len() as f64);
    Ok(())
}
