//! Picks anchors one by one, each the candidate that adds the most.

use super::reach::Reached;

/// An example's worth falls by this with each anchor that reaches it. A second one still helps, since the network will not always
/// pick the first.
const AGAIN: f64 = 0.3;
/// An anchor must add at least this share of the examples.
const LEAST_GAIN: f64 = 2e-4;

/// At least one is chosen.
pub fn choose(reached: &Reached, most: usize) -> Vec<usize> {
    let candidates = reached.first().map_or(0, Vec::len);
    let (mut worths, mut gains, mut chosen) = (vec![1.0; reached.len()], vec![0.0; candidates], Vec::new());
    let add = |gains: &mut [f64], row: &[bool], worth: f64| {
        gains.iter_mut().zip(row).for_each(|(gain, &reaches)| *gain += f64::from(u8::from(reaches)) * worth);
    };
    reached.iter().for_each(|row| add(&mut gains, row, 1.0));
    while let Some(best) = (0..candidates).max_by(|&a, &b| gains[a].total_cmp(&gains[b])) {
        if chosen.len() == most || (!chosen.is_empty() && gains[best] <= LEAST_GAIN * reached.len() as f64) {
            break;
        }
        for (row, worth) in reached.iter().zip(&mut worths).filter(|(row, _)| row[best]) {
            add(&mut gains, row, (AGAIN - 1.0) * *worth);
            *worth *= AGAIN;
        }
        gains[best] = f64::NEG_INFINITY;
        chosen.push(best);
    }
    chosen
}

#[test]
fn the_anchor_that_alone_reaches_an_example_comes_before_a_better_one_that_adds_nothing() {
    let reached =
        [[true, true, false], [true, true, false], [true, false, false], [false, false, true]].map(Vec::from).to_vec();
    assert_eq!(choose(&reached, 2), [0, 2]);
    assert_eq!(choose(&reached, 5), [0, 2, 1]);
}
