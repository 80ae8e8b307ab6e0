//! Plans an LU factorization in which each lane can pivot for itself inside one fixed pattern.
//!
//! At each column, every row that could be the pivot gets the union of those rows' patterns (George
//! and Ng, *Symbolic factorization for sparse Gaussian elimination with partial pivoting*, 1987).

use super::slots::{Slot, Step, reuse_temporaries};
use crate::algebra::graph::Built;
use crate::limits;
use hc_format::instruction::Op;
use std::collections::{BTreeSet, HashMap};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    pub row: usize,
    pub column: usize,
}

/// The elimination of one column. Its entries are stored together: the pivot, then the rest of the
/// pivot's row, then the column's entries in the rival rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stage {
    /// Entries in the rest of the pivot's row.
    pub width: usize,
    /// Other rows that could be the pivot.
    pub rivals: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LuPlan {
    pub stages: Vec<Stage>,
    /// The entry in each slot.
    pub entries: Vec<Entry>,
    /// For each stage and rival, the slots under the rest of the pivot's row, counted from the stage's end.
    /// There is one multiply-add for each.
    pub targets: Vec<usize>,
    /// The slots that are not mere fill: the Jacobian's, and the diagonal.
    pub occupied: Vec<usize>,
    /// For each row, a slot in a column of its own. A total-degree start system has its entries there.
    pub diagonal: Vec<usize>,
    /// The substitution with `L`, stage by stage, on a vector by rows.
    pub forward: Vec<Update>,
}

/// Subtracts the factor in `slot` times the vector's entry `from`, from its entry `to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Update {
    pub slot: usize,
    pub from: usize,
    pub to: usize,
}

type Pattern = [BTreeSet<usize>];

/// What eliminating a column next would cost.
#[derive(Clone, Copy)]
struct Cost {
    multiply_adds: usize,
    fill: usize,
}

struct Elimination {
    row: usize,
    column: usize,
    later_columns: Vec<usize>,
    rivals: Vec<usize>,
}

impl LuPlan {
    /// `pattern` has, for each row of a square matrix, the columns that are not zero.
    pub fn new(pattern: &Pattern) -> Built<Self> {
        let matched = match_rows_to_columns(pattern);
        let by_work = eliminate(pattern, &matched, |cost| (cost.multiply_adds, cost.fill))?;
        let by_fill = eliminate(pattern, &matched, |cost| (cost.fill, cost.multiply_adds));
        let work = |order: &[Elimination]| order.iter().map(|e| e.rivals.len() * e.later_columns.len()).sum::<usize>();
        let order = by_fill.ok().filter(|by_fill| work(by_fill) < work(&by_work)).unwrap_or(by_work);

        let (mut entries, mut ends) = (Vec::new(), Vec::new());
        for &Elimination { row, column, ref later_columns, ref rivals } in &order {
            entries.extend([column].iter().chain(later_columns).map(|&column| Entry { row, column }));
            entries.extend(rivals.iter().map(|&row| Entry { row, column }));
            ends.push(entries.len());
        }
        let slots: HashMap<Entry, usize> = entries.iter().copied().zip(0..).collect();
        let mut targets = Vec::new();
        for (stage, end) in order.iter().zip(ends) {
            for &row in &stage.rivals {
                targets.extend(stage.later_columns.iter().map(|&column| slots[&Entry { row, column }] - end));
            }
        }
        let mut forward = Vec::new();
        for &Elimination { row, column, ref rivals, .. } in &order {
            forward.extend(rivals.iter().map(|&to| Update { slot: slots[&Entry { row: to, column }], from: row, to }));
        }
        let is_occupied = |Entry { row, column }| pattern[row].contains(&column) || matched[row] == column;
        Ok(Self {
            forward,
            stages: order.iter().map(|e| Stage { width: e.later_columns.len(), rivals: e.rivals.len() }).collect(),
            occupied: (0..entries.len()).filter(|&slot| is_occupied(entries[slot])).collect(),
            diagonal: matched.iter().enumerate().map(|(row, &column)| slots[&Entry { row, column }]).collect(),
            entries,
            targets,
        })
    }

    /// The substitution with `L`, in the residuals, for when no row was swapped.
    /// It goes row by row, so each sum is stored once.
    pub fn forward_substitution(&self) -> Vec<Step> {
        let mut by_row = HashMap::<usize, Vec<Update>>::new();
        self.forward.iter().for_each(|&update| by_row.entry(update.to).or_default().push(update));
        let (mut steps, mut pivot) = (Vec::new(), 0);
        for stage in &self.stages {
            let row = self.entries[pivot].row;
            let (updates, mut sum) = (by_row.remove(&row).unwrap_or_default(), Slot::Residual(row));
            for (done, update) in updates.iter().enumerate() {
                let operands = [Slot::Lu(update.slot), Slot::Residual(update.from), sum].map(Some);
                sum = if done + 1 == updates.len() { Slot::Residual(row) } else { Slot::Temporary(steps.len()) };
                steps.push(Step { op: Op::MulSub, to: sum, operands, constant: None });
            }
            pivot += 1 + stage.width + stage.rivals;
        }
        reuse_temporaries(&mut steps);
        steps
    }

    /// The substitution with `U`, from the residuals to the solution.
    pub fn back_substitution(&self) -> Vec<Step> {
        let (mut steps, mut end, mut solved_at) = (Vec::new(), self.entries.len(), HashMap::new());
        for stage in self.stages.iter().rev() {
            let pivot = end - stage.rivals - stage.width - 1;
            let Entry { row, column } = self.entries[pivot];
            // The newest unknown last, so that the rest of the row need not wait for it.
            let mut later: Vec<usize> = (pivot + 1..=pivot + stage.width).collect();
            later.sort_by_key(|&slot| solved_at.get(&self.entries[slot].column).copied());
            let mut sum = Slot::Residual(row);
            for slot in later {
                let operands = [Slot::Lu(slot), Slot::Solution(self.entries[slot].column), sum].map(Some);
                sum = Slot::Temporary(steps.len());
                steps.push(Step { op: Op::MulSub, to: sum, operands, constant: None });
            }
            steps.push(Step {
                op: Op::Mul,
                to: Slot::Solution(column),
                operands: [Some(sum), Some(Slot::Lu(pivot)), None],
                constant: None,
            });
            solved_at.insert(column, steps.len());
            end = pivot;
        }
        reuse_temporaries(&mut steps);
        steps
    }
}

/// A column for each row, inside the pattern wherever that is possible, by augmenting paths.
pub fn match_rows_to_columns(pattern: &Pattern) -> Vec<usize> {
    fn augment(row: usize, pattern: &Pattern, owners: &mut [Option<usize>], seen: &mut [bool]) -> bool {
        let free = pattern[row].iter().find(|&&column| owners[column].is_none());
        let column = free.or_else(|| {
            pattern[row].iter().find(|&&column| {
                !std::mem::replace(&mut seen[column], true)
                    && owners[column].is_some_and(|owner| augment(owner, pattern, owners, seen))
            })
        });
        column.map(|&column| owners[column] = Some(row)).is_some()
    }
    let size = pattern.len();
    let mut owners = vec![None; size];
    let mut unmatched: Vec<_> =
        (0..size).filter(|&row| !augment(row, pattern, &mut owners, &mut vec![false; size])).collect();
    let mut matched = vec![0; size];
    for (column, owner) in owners.into_iter().enumerate() {
        owner.or_else(|| unmatched.pop()).into_iter().for_each(|row| matched[row] = column);
    }
    matched
}

/// Eliminates the column of least `rank` first.
fn eliminate(pattern: &Pattern, matched: &[usize], rank: fn(Cost) -> (usize, usize)) -> Built<Vec<Elimination>> {
    let size = pattern.len();
    let mut rows = vec![vec![0_u128; size.div_ceil(128)]; size];
    let mut columns = vec![BTreeSet::new(); size];
    for (row, entries) in pattern.iter().enumerate() {
        for &column in entries.iter().chain([&matched[row]]) {
            rows[row][column / 128] |= 1 << (column % 128);
            columns[column].insert(row);
        }
    }
    let mut costs: Vec<_> = columns.iter().map(|candidates| Some(cost(&rows, candidates))).collect();
    let (mut order, mut work) = (Vec::new(), 0);
    while let Some((_, column)) = (0..size).filter_map(|column| Some((rank(costs[column]?), column))).min() {
        let candidates = std::mem::take(&mut columns[column]);
        let mut merged = union(&rows, &candidates);
        merged[column / 128] &= !(1 << (column % 128));
        let later_columns: Vec<usize> =
            (0..size).filter(|later| merged[later / 128] >> (later % 128) & 1 == 1).collect();
        work += candidates.len() * later_columns.len();
        limits::LU_SIZE.check(work)?;

        // A row whose entry here is no mere fill is the likeliest to need no swap.
        let unlikely = |row: &usize| (matched[*row] != column, !pattern[*row].contains(&column));
        let Some(row) = candidates.iter().copied().min_by_key(unlikely) else { break };
        let rivals: Vec<usize> = candidates.into_iter().filter(|&rival| rival != row).collect();
        rivals.iter().for_each(|&rival| rows[rival].clone_from(&merged));
        costs[column] = None;
        for &later in &later_columns {
            columns[later].remove(&row);
            columns[later].extend(&rivals);
            costs[later] = Some(cost(&rows, &columns[later]));
        }
        order.push(Elimination { row, column, later_columns, rivals });
    }
    Ok(order)
}

fn union(rows: &[Vec<u128>], chosen: &BTreeSet<usize>) -> Vec<u128> {
    (0..rows[0].len()).map(|word| chosen.iter().fold(0, |bits, &row| bits | rows[row][word])).collect()
}

fn cost(rows: &[Vec<u128>], candidates: &BTreeSet<usize>) -> Cost {
    let count = |bits: &[u128]| bits.iter().map(|word| word.count_ones() as usize).sum::<usize>();
    let width = count(&union(rows, candidates));
    Cost {
        multiply_adds: candidates.len().saturating_sub(1) * width.saturating_sub(1),
        fill: candidates.iter().map(|&row| width - count(&rows[row])).sum(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plan(size: usize, has: impl Fn(usize, usize) -> bool) -> LuPlan {
        let pattern: Vec<_> = (0..size).map(|row| (0..size).filter(|&column| has(row, column)).collect()).collect();
        LuPlan::new(&pattern).unwrap()
    }

    #[test]
    fn a_dense_matrix_costs_the_sum_of_squares() {
        assert_eq!(plan(6, |_, _| true).targets.len(), 25 + 16 + 9 + 4 + 1);
    }

    #[test]
    fn a_triangular_matrix_costs_nothing() {
        assert!(plan(6, |row, column| column <= row).targets.is_empty());
    }

    #[test]
    fn a_structurally_singular_matrix_still_has_a_diagonal() {
        let plan = plan(3, |row, column| row == 2 || column == 0);
        let columns: BTreeSet<_> = plan.diagonal.iter().map(|&slot| plan.entries[slot].column).collect();
        assert_eq!((plan.stages.len(), columns.len()), (3, 3));
    }
}
