//! Proves boxes disjoint in O(n log n). Their shadows on a generic line are sorted, and only boxes whose shadows
//! overlap are compared.

use super::enclosure::Enclosure;
use crate::math::complex::Cx;
use crate::math::disc::{Disc, WideDisc, up};
use crate::math::random::Random;
use crate::math::sorting::sort;

struct Shadow {
    low: f64,
    high: f64,
    index: usize,
}

/// Marks each box that is disjoint from all those marked before it.
pub fn mark(enclosures: &mut [&mut Enclosure]) {
    let direction = direction(enclosures);
    let mut shadows: Vec<Shadow> =
        (0..enclosures.len()).map(|index| shadow(&enclosures[index].proved.inner, &direction, index)).collect();
    sort(&mut shadows, |a, b| a.low.total_cmp(&b.low));
    let mut open: Vec<Shadow> = Vec::new();
    for shadow in shadows {
        open.retain(|earlier| earlier.high >= shadow.low);
        let discs = |shadow: &Shadow| &enclosures[shadow.index].proved.inner;
        if open
            .iter()
            .all(|earlier| discs(earlier).iter().zip(discs(&shadow)).any(|(a, b)| a.offset(*b).excludes_zero()))
        {
            enclosures[shadow.index].is_distinct = true;
            open.push(shadow);
        }
    }
}

/// Generic, and in each unknown's typical unit, so that no coordinate drowns the others.
fn direction(enclosures: &[&mut Enclosure]) -> Vec<Cx<f64>> {
    let mut random = Random::new(0);
    let entry = |unknown: usize| {
        let mean =
            enclosures.iter().map(|each| each.proved.inner[unknown].reach()).sum::<f64>() / enclosures.len() as f64;
        Cx::from(random.generic() / mean.clamp(1e-100, 1e100))
    };
    (0..enclosures.first().map_or(0, |first| first.proved.inner.len())).map(entry).collect()
}

fn shadow(discs: &[WideDisc], direction: &[Cx<f64>], index: usize) -> Shadow {
    let narrow = |disc: &WideDisc| Disc { centre: disc.centre.high, radius: up(disc.radius + disc.centre.low.size()) };
    let sum =
        discs.iter().zip(direction).map(|(disc, &along)| narrow(disc).times(Disc::point(along))).reduce(Disc::plus);
    match sum.filter(|sum| sum.reach().is_finite()) {
        Some(Disc { centre, radius }) => {
            Shadow { low: (centre.re - radius).next_down(), high: (centre.re + radius).next_up(), index }
        }
        None => Shadow { low: f64::NEG_INFINITY, high: f64::INFINITY, index },
    }
}
