//! What `speed.py` compares with: the seconds that one problem takes through `homotopy::dynamic` on one thread. It is solved alone,
//! in a batch whose results are dropped, and in one whose results are kept.

use homotopy::dynamic::{Solver, System};
use std::time::Instant;

fn main() -> Result<(), homotopy::Error> {
    let Some(text) = std::env::args().nth(1).filter(|text| text != "--bench") else { return Ok(()) };
    let mut solver = Solver::new(&System::parse(&text)?.discover()?);
    let problems: Vec<[f64; 1]> = (0..2000).map(|step| [1.0 + f64::from(step) / 1999.0]).collect();
    let mut least = [f64::INFINITY; 3];
    for round in 0..27 {
        let (start, mut kept) = (Instant::now(), Vec::new());
        match round % 3 {
            0 => problems.iter().try_for_each(|problem| solver.solve(problem).map(drop)),
            1 => solver.solve_batch(&problems, |_, roots| drop(roots)),
            _ => solver.solve_batch(&problems, |_, roots| kept.push(roots.into_owned())),
        }?;
        drop(kept);
        least[round % 3] = least[round % 3].min(start.elapsed().as_secs_f64() / problems.len() as f64);
    }
    println!("{} {} {}", least[0], least[1], least[2]);
    Ok(())
}
