//! Work on the threads of rayon's current pool. Rayon's iterators would add a twentieth to a user's first build.

pub use rayon_core::current_num_threads as pool_size;
use std::sync::{Mutex, PoisonError};

/// Runs `work` once for each number below `count`. One alone runs on this thread, and starts no pool.
pub fn each(count: usize, work: &(dyn Fn(usize) + Sync)) {
    match count {
        1 => work(0),
        _ => rayon_core::scope(|scope| (0..count).for_each(|number| scope.spawn(move |_| work(number)))),
    }
}

/// The results for each chunk of `items`, one after another.
pub fn flat_map<T: Sync, R: Send>(items: &[T], chunk: usize, work: impl Fn(&[T]) -> Vec<R> + Sync) -> Vec<R> {
    let (count, mut all) = (items.len().div_ceil(chunk), Vec::new());
    let parts: Vec<Mutex<Vec<R>>> = (0..count).map(|_| Mutex::default()).collect();
    if count > 0 {
        each(count, &|number| {
            let results = work(items.chunks(chunk).nth(number).unwrap_or_default());
            *parts[number].lock().unwrap_or_else(PoisonError::into_inner) = results;
        });
    }
    parts.into_iter().for_each(|part| all.append(&mut part.into_inner().unwrap_or_else(PoisonError::into_inner)));
    all
}
