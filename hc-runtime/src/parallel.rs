//! Work on the threads of rayon's current pool. Rayon's iterators would add a twentieth to a user's first build.

use crate::math::sorting::sort_by_key;
pub use rayon_core::current_num_threads as pool_size;
use std::sync::atomic::{AtomicUsize, Ordering};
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

/// The threads that an option allows, where 0 stands for all. With 1, no pool is started.
pub fn allowed(threads: usize) -> usize {
    match threads {
        0 => pool_size(),
        1 => 1,
        _ => threads.min(pool_size()),
    }
}

/// The result for each item, in order. Each worker has a thread, and takes the next item as it comes free.
pub fn map_with<W: Send, T: Sync, R: Send>(
    workers: &mut [W],
    items: &[T],
    work: impl Fn(&mut W, &T) -> R + Sync,
) -> Vec<R> {
    let (next, done) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let workers: Vec<Mutex<&mut W>> = workers.iter_mut().take(items.len()).map(Mutex::new).collect();
    each(workers.len(), &|number| {
        let mut worker = workers[number].lock().unwrap_or_else(PoisonError::into_inner);
        let indices =
            std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&index| index < items.len());
        let own: Vec<_> = indices.map(|index| (index, work(&mut worker, &items[index]))).collect();
        done.lock().unwrap_or_else(PoisonError::into_inner).extend(own);
    });
    let mut done = done.into_inner().unwrap_or_else(PoisonError::into_inner);
    sort_by_key(&mut done, |&(index, _)| index);
    done.into_iter().map(|(_, result)| result).collect()
}
