//! An LU factorization whose pivots are fixed at build time, as straight-line dot products. It is the sprint's.
//!
//! The order is Markowitz's (1957), among the entries that are not zero in a sample Jacobian. Along a complex path such a
//! pivot is rarely small, and a path on which it is goes to the tracker that pivots.

use super::Form;
use super::lu::{Entry, LuPlan};
use super::slots::{Slot, Step};
use crate::algebra::samples::{Sampled, Sampler};
use hc_format::instruction::Op;
use std::collections::{BTreeMap, BTreeSet};

/// A system whose pivoting LU has more multiply-adds than this, which is a dense one in 28 unknowns, gets this one as a table alone. Its
/// code would take longer to build than all the other kernels.
const MOST_IN_CODE: usize = 7000;
/// Beyond this, which is a dense system in 66 unknowns, it gets none. The table would take seconds to plan, and megabytes.
const MOST_IN_TABLE: usize = 100_000;

/// So many sums are interleaved in code. That hides the latency of a multiply-add, and they still fit in AVX2's registers.
/// A table keeps only one sum in a register. The results are the same, to the last bit.
const SUMS_IN_CODE: usize = 4;

/// What is left to eliminate, by row and column.
type Rest = BTreeMap<usize, BTreeMap<usize, Sampled>>;

pub struct FixedLu<K> {
    /// Overwrites the Jacobian with its factors, and each pivot with its reciprocal.
    pub factor: K,
    /// Solves with those, for the right-hand side in the residuals, and uses that up.
    pub substitute: K,
}

impl<K> FixedLu<K> {
    pub fn map<T>(&self, mut change: impl FnMut(&K) -> T) -> FixedLu<T> {
        FixedLu { factor: change(&self.factor), substitute: change(&self.substitute) }
    }
}

/// The pivots in order, and the slot of each entry of the factors, by its row and column.
struct Factors {
    pivots: Vec<Entry>,
    slots: BTreeMap<(usize, usize), Slot>,
    /// The entries that start as zero.
    fill: BTreeSet<(usize, usize)>,
}

/// The same LU in both forms.
pub struct Forms<K> {
    pub table: FixedLu<K>,
    pub code: Option<FixedLu<K>>,
}

impl<K> Forms<K> {
    pub fn map<T>(&self, mut change: impl FnMut(&K) -> T) -> Forms<T> {
        Forms { table: self.table.map(&mut change), code: self.code.as_ref().map(|code| code.map(change)) }
    }
}

pub fn plan(sampler: impl FnOnce() -> Sampler, lu: &LuPlan, form: Form) -> Option<Forms<Vec<Step>>> {
    let factors = (lu.targets.len() <= MOST_IN_TABLE).then(|| Factors::new(&sampler(), lu))?;
    let steps = |sums: usize| FixedLu { factor: factors.factor(sums), substitute: factors.substitute(sums) };
    Some(Forms {
        table: steps(1),
        code: (form == Form::Code && lu.targets.len() <= MOST_IN_CODE).then(|| steps(SUMS_IN_CODE)),
    })
}

fn step<const N: usize>(op: Op, to: Slot, operands: [Slot; N]) -> Step {
    Step { op, to, operands: std::array::from_fn(|index| operands.get(index).copied()), constant: None }
}

impl Factors {
    fn new(sampler: &Sampler, lu: &LuPlan) -> Self {
        let (sample, mut rows) = (sampler.jacobian(), Rest::new());
        let mut factors = Self { pivots: Vec::new(), slots: BTreeMap::new(), fill: BTreeSet::new() };
        for &slot in &lu.occupied {
            let Entry { row, column } = lu.entries[slot];
            rows.entry(row).or_default().insert(column, sample[row][column]);
            factors.slots.insert((row, column), Slot::Lu(slot));
        }
        // The other LU's fill has slots that this one can use.
        let mut free = (0..lu.entries.len()).filter(|slot| lu.occupied.binary_search(slot).is_err()).map(Slot::Lu);
        let mut further = (0..).map(Slot::Fill);
        let mut columns = vec![BTreeSet::new(); lu.diagonal.len()];
        factors.slots.keys().for_each(|&(row, column)| columns[column].extend([row]));
        let mut best: BTreeMap<usize, Merit> =
            rows.keys().filter_map(|&row| Some((row, merit(row, &rows, &columns, lu)?))).collect();
        let mut queue: BTreeSet<Merit> = best.values().copied().collect();
        while let Some(Merit { row, column, .. }) = queue.pop_first() {
            let (pivot, mut pivot_row) = (Entry { row, column }, rows.remove(&row).unwrap_or_default());
            for &column in pivot_row.keys() {
                columns[column].remove(&row);
            }
            let (on_pivot, below_pivot) =
                (pivot_row.remove(&column).unwrap_or_default(), std::mem::take(&mut columns[column]));
            for &row in &below_pivot {
                let entries = rows.entry(row).or_default();
                let below = entries.remove(&pivot.column).unwrap_or_default();
                for (&column, above) in &pivot_row {
                    let entry: &mut Sampled = entries.entry(column).or_insert_with(|| {
                        columns[column].insert(row);
                        factors.fill.insert((row, column));
                        factors.slots.extend(free.next().or_else(|| further.next()).map(|slot| ((row, column), slot)));
                        Default::default()
                    });
                    let change = below.value / on_pivot.value * above.value;
                    *entry = Sampled { value: entry.value - change, size: entry.size.max(change.l1_norm()) };
                }
            }
            for &row in
                pivot_row.keys().flat_map(|&column| &columns[column]).chain(&below_pivot).collect::<BTreeSet<_>>()
            {
                best.remove(&row).map(|old| queue.remove(&old));
                queue.extend(merit(row, &rows, &columns, lu).map(|new| *best.entry(row).or_insert(new)));
            }
            factors.pivots.push(pivot);
        }
        factors
    }

    /// The entry in the row of one stage's pivot, and in the column of another's.
    fn at(&self, [row, column]: [usize; 2]) -> Option<Slot> {
        self.slots.get(&(self.pivots[row].row, self.pivots[column].column)).copied()
    }

    /// For each stage, the other stages that its row has entries for, and the same for its column.
    fn neighbours(&self) -> [Vec<BTreeSet<usize>>; 2] {
        let stage_of =
            |line: fn(&Entry) -> usize| self.pivots.iter().map(line).zip(0..).collect::<BTreeMap<usize, usize>>();
        let (rows, columns) = (stage_of(|pivot| pivot.row), stage_of(|pivot| pivot.column));
        let [mut in_row, mut in_column] = [(); 2].map(|()| vec![BTreeSet::new(); self.pivots.len()]);
        for (&row, &column) in self.slots.keys().filter_map(|(row, column)| rows.get(row).zip(columns.get(column))) {
            in_row[row].insert(column);
            in_column[column].insert(row);
        }
        [in_row, in_column]
    }

    /// Crout's order: each entry is one dot product, and so is stored once.
    fn factor(&self, sums: usize) -> Vec<Step> {
        let (size, mut steps, [in_row, in_column]) = (self.pivots.len(), Vec::new(), self.neighbours());
        let mut is_zero: BTreeSet<(usize, usize)> = self.fill.clone();
        for stage in 0..size {
            let Some(pivot) = self.at([stage, stage]) else { continue };
            let below = in_column[stage].range(stage..).map(|&row| [row, stage]);
            let places = below.chain(in_row[stage].range(stage + 1..).map(|&column| [stage, column]));
            let targets: Vec<_> = places.filter_map(|place| Some((place, self.at(place)?))).collect();
            for block in targets.chunks(sums) {
                let used: BTreeSet<usize> =
                    block.iter().flat_map(|([row, _], _)| in_row[*row].range(..stage)).copied().collect();
                for (earlier, &([row, column], to)) in
                    used.into_iter().flat_map(|k| block.iter().map(move |each| (k, each)))
                {
                    let Some((left, above)) = self.at([row, earlier]).zip(self.at([earlier, column])) else { continue };
                    if is_zero.remove(&(self.pivots[row].row, self.pivots[column].column)) {
                        steps.extend([step(Op::Mul, to, [left, above]), step(Op::Neg, to, [to])]);
                    } else {
                        steps.push(step(Op::MulSub, to, [left, above, to]));
                    }
                }
                for &([row, column], to) in block.iter().filter(|([_, column], _)| *column == stage) {
                    steps.push(if row == column {
                        step(Op::Reciprocal, to, [to])
                    } else {
                        step(Op::Mul, to, [to, pivot])
                    });
                }
            }
        }
        steps
    }

    fn substitute(&self, sums: usize) -> Vec<Step> {
        let (stages, mut steps) = ((0..self.pivots.len()).collect::<Vec<_>>(), Vec::new());
        let [in_row, _] = self.neighbours();
        let used = |block: &[usize]| block.iter().flat_map(|&own| &in_row[own]).copied().collect::<BTreeSet<usize>>();
        let side = |stage: usize| Slot::Residual(self.pivots[stage].row);
        let subtract = |own: usize, other: usize, known: Slot| {
            self.at([own, other]).map(|factor| step(Op::MulSub, side(own), [factor, known, side(own)]))
        };
        for block in stages.chunks(sums) {
            for earlier in used(block) {
                let later = block.iter().filter(|&&own| own > earlier);
                steps.extend(later.filter_map(|&own| subtract(own, earlier, side(earlier))));
            }
        }
        for block in stages.rchunks(sums) {
            for &later in used(block).range(block[0]..).rev() {
                let solution = Slot::Solution(self.pivots[later].column);
                let pivot = self.at([later, later]).filter(|_| block.contains(&later));
                steps.extend(pivot.map(|pivot| step(Op::Mul, solution, [side(later), pivot])));
                let earlier = block.iter().rev().filter(|&&own| own < later);
                steps.extend(earlier.filter_map(|&own| subtract(own, later, solution)));
            }
        }
        steps
    }
}

/// The least is the best pivot. A total-degree start system has only the diagonal, so that is preferred.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    vanishes: bool,
    is_off_diagonal: bool,
    fill: usize,
    row: usize,
    column: usize,
}

/// That of a row's best entry. `columns` has the rows that are left in each.
fn merit(row: usize, rows: &Rest, columns: &[BTreeSet<usize>], lu: &LuPlan) -> Option<Merit> {
    let of_entry = |(&column, entry): (&usize, &Sampled)| Merit {
        vanishes: entry.vanishes(),
        is_off_diagonal: lu.entries[lu.diagonal[row]].column != column,
        fill: (rows[&row].len() - 1) * (columns[column].len() - 1),
        row,
        column,
    };
    rows[&row].iter().map(of_entry).min()
}
