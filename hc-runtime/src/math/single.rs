//! Lanes of f32, twice as many as those of f64. Only the sprint runs on them.

#[derive(Clone, Copy, Debug)]
pub struct Single<L>(pub L);
