//! One stable sort for every type. The standard library's is compiled anew for each call, which made 8% of this crate's code.

use core::cmp::Ordering;

pub fn sort<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let mut sources = order(items.len(), &|a, b| compare(&items[a], &items[b]));
    for start in 0..items.len() {
        let mut place = start;
        // Round one cycle of the permutation. A place that has its item becomes its own source.
        loop {
            let source = core::mem::replace(&mut sources[place], place);
            if source == start {
                break;
            }
            items.swap(place, source);
            place = source;
        }
    }
}

pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort(items, |a, b| key(a).cmp(&key(b)));
}

#[inline(never)]
fn order(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| compare(a, b));
    order
}

#[test]
fn it_agrees_with_the_standard_stable_sort() {
    let mut random = super::random::Random::new(0);
    for count in 0..200 {
        let mut own: Vec<_> = (0..count).map(|index| (random.bits() % 7, index)).collect();
        let mut other = own.clone();
        sort_by_key(&mut own, |pair| pair.0);
        other.sort_by_key(|pair| pair.0);
        assert_eq!(own, other);
    }
}
