//! The signs and roots of unity by which the unknowns can be multiplied.
//!
//! Turning each unknown by its own angle must turn all terms of an equation alike. So the angles, in turns, have a whole product with
//! each difference of two terms' exponents, and a triangular basis of the lattice of those differences gives them all (Hubert and
//! Labahn, *Computation of invariants of finite abelian groups*).

use super::Image;
use super::expansion::Polynomial;
use num_rational::Ratio;

/// Row `k` starts at column `k`, or is all zero.
type Basis = Vec<Vec<i64>>;

/// `None`, here and below, if a number overflows. Also if there is a continuum of them, since few roots are isolated then.
pub fn generators(polynomials: &[Polynomial]) -> Option<Vec<Vec<Image>>> {
    let unknowns = polynomials.len();
    let mut basis = vec![vec![0; unknowns]; unknowns];
    for polynomial in polynomials {
        for (first, second) in polynomial.keys().zip(polynomial.keys().skip(1)) {
            insert(&mut basis, first.iter().zip(second).map(|(&a, &b)| i64::from(a) - i64::from(b)).collect())?;
            if (0..unknowns).all(|row| basis[row][row].abs() == 1) {
                return Some(Vec::new());
            }
        }
    }
    let order = (0..unknowns).try_fold(1_u32, |order, row| order.checked_mul(basis[row][row].abs().try_into().ok()?));
    let order = order.filter(|&order| order > 0)?;
    (0..unknowns).filter(|&row| basis[row][row].abs() > 1).map(|row| generator(&basis, row, order)).collect()
}

/// Euclid's algorithm, in each column in turn. The rows that it leaves are kept small by those below them.
fn insert(basis: &mut Basis, mut vector: Vec<i64>) -> Option<()> {
    for column in 0..vector.len() {
        while reduce(&mut vector, &basis[column], column)? != 0 {
            for (later, row) in basis.iter().enumerate().skip(column + 1) {
                reduce(&mut vector, row, later)?;
            }
            std::mem::swap(&mut basis[column], &mut vector);
        }
    }
    Some(())
}

/// Subtracts a multiple of a row, and gives the remainder in its first column.
fn reduce(vector: &mut [i64], row: &[i64], column: usize) -> Option<i64> {
    if let Some(quotient) = vector[column].checked_div(row[column]).filter(|&quotient| quotient != 0) {
        for (own, other) in vector[column..].iter_mut().zip(&row[column..]) {
            *own = own.checked_sub(other.checked_mul(quotient)?)?;
        }
    }
    Some(vector[column])
}

/// The angles that have the product 1 with the row `last`. They are whole multiples of one turn over the group's `order`.
fn generator(basis: &Basis, last: usize, order: u32) -> Option<Vec<Image>> {
    let (whole_turn, mut angles) = (i128::from(order), vec![0; basis.len()]);
    for row in (0..=last).rev() {
        let known: i128 = basis[row].iter().zip(&angles).map(|(&entry, angle)| i128::from(entry) * angle).sum();
        let wanted = if row == last { whole_turn } else { 0 };
        angles[row] = ((wanted - known) / i128::from(basis[row][row])).rem_euclid(whole_turn);
    }
    let image =
        |(source, &angle): (usize, &i128)| Some(Image { source, turns: Ratio::new(angle.try_into().ok()?, order) });
    angles.iter().enumerate().map(image).collect()
}
