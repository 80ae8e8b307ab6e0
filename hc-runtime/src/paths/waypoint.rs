//! Shows that paths which reach no regular root are distinct, by where each of them passed the waypoint.
//!
//! The problem there is a generic one, so no two paths meet. If all of those paths were at different points, and went on from there
//! with care, then no jump before it has lost a root.

use super::passage::Passage;
use super::store::{Key, PathStore};
use crate::status::Status;

impl PathStore<'_> {
    /// What a path that has reached no regular root shows of itself.
    fn passage(&self, path: usize) -> Option<Passage> {
        let (state, result) = (&self.states[path], &self.results[path]);
        (state.has_ended && !result.is_simple && result.status != Status::Pruned).then_some(state.passage)
    }

    /// Makes each such path due that may have sprinted to where another was.
    pub fn compare_passages(&mut self) {
        let (mut count, mut widest) = (0, 0.0_f32);
        for path in 0..self.results.len() {
            if let Some(Passage::At { mark, radius }) = self.passage(path) {
                self.keys[count] = Key { value: mark.re.into(), path };
                (count, widest) = (count + 1, widest.max(radius));
            }
        }
        let keys = &mut self.keys[..count];
        Key::sort(keys);
        for (position, own) in keys.iter().enumerate() {
            for other in
                keys[position + 1..].iter().take_while(|other| other.value - own.value <= f64::from(2.0 * widest))
            {
                if let [Passage::At { mark: a, radius: of_a }, Passage::At { mark: b, radius: of_b }] =
                    [own, other].map(|key| self.states[key.path].passage)
                    && (a - b).norm_sqr() <= (of_a + of_b) * (of_a + of_b)
                {
                    [own, other].iter().for_each(|key| self.states[key.path].is_due |= !self.states[key.path].is_own);
                }
            }
        }
    }

    /// A path that was not seen may be the same as any other. If there is one, each that sprinted is due for the careful tracker.
    pub fn doubt_passages(&mut self) {
        if !(0..self.results.len()).any(|path| self.passage(path) == Some(Passage::Unknown)) {
            return;
        }
        for path in 0..self.results.len() {
            if self.passage(path).is_some_and(|passage| passage != Passage::Unknown) && !self.states[path].is_own {
                (self.states[path].is_due, self.states[path].is_own) = (true, true);
            }
        }
    }
}
