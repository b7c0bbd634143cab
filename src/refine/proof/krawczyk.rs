//! Krawczyk's test: if x − Y·F(x) + (I − Y·F′(X))·(X − x) lies strictly inside the box X around x,
//! for any matrix Y, then F has a zero in X.

use super::conditions::Conditions;
use super::elimination::Reduction;
use super::jet::Jet;
use crate::exact::ball::{Ball, Exact, Magnitude};
use crate::exact::scalar::Scalar;
use crate::refine::matrices::{Inverse, Rows};

/// Enclosures of all unknowns at an exact solution near `x`, which is right to 2·`bits` bits.
pub(crate) fn enclose(
    conditions: &Conditions<'_>,
    reduction: &Reduction,
    x: &[Ball],
    bits: u32,
) -> Option<Vec<Ball>> {
    let (working, radius) = (2 * bits + 64, Magnitude::new(1, -i64::from(bits)));
    let Reduction { values, open, rows } = reduction;
    let centre: Vec<Ball> = x.iter().map(|x| x.with_precision(working).center()).collect();
    let mut variables: Vec<Jet> = centre.iter().cloned().map(Jet::constant).collect();
    for (j, &k) in open.iter().enumerate() {
        variables[k] = Jet::variable(centre[k].clone().widened(radius), j, Ball::one());
    }
    let on_box: Vec<Jet> = values
        .iter()
        .map(|value| value.at(&variables, |x| Jet::constant(x.enclose(working))))
        .collect();
    let at_centre: Vec<Ball> =
        values.iter().map(|value| value.at(&centre, |x| x.enclose(working))).collect();
    let (jets, residuals) = (conditions.jets(&on_box, working), conditions.at(&at_centre, working));
    let jacobian = rows.iter().map(|&i| jets[i].clone().gradient(open.len())).collect();
    let residuals: Vec<Ball> = rows.iter().map(|&i| residuals[i].clone()).collect();
    passes(&residuals, &jacobian, radius).then(|| on_box.into_iter().map(|jet| jet.value).collect())
}

/// With more unknowns than equations, the others stay at the centre.
fn passes(residuals: &[Ball], jacobian: &Rows, radius: Magnitude) -> bool {
    // Y and the columns are only a guess. If they are of the right size, a wrong one fails the test.
    let is_square = |x: &Inverse| [x.rows.len(), x.columns.len()] == [residuals.len(); 2];
    let Some(inverse) = Inverse::new(jacobian, radius.log10()).filter(is_square) else {
        return false;
    };
    inverse.rows.iter().enumerate().all(|(i, y)| {
        let entry = |(j, &k): (usize, &usize)| {
            let product = Ball::dot(y.iter().zip(jacobian.iter().map(|row| &row[k])));
            product.minus(&Ball::integer(u8::from(i == j))).size()
        };
        let entries = inverse.columns.iter().enumerate().map(entry);
        let norm = entries.fold(Magnitude::ZERO, Magnitude::plus);
        Ball::dot(y.iter().zip(residuals)).size().plus(norm.times(radius)) < radius
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::rational::{power_of_two, ratio};

    /// x² + y² = 2 + ε and x·y = 1 + δ, in the box of radius 2⁻⁶⁰ around a point.
    fn has_solution(x: (i64, i64), y: (i64, i64), epsilon: Ball, delta: Ball) -> bool {
        let radius = Magnitude::new(1, -60);
        let system = |radius: Magnitude| {
            let variable = |k, (p, q)| {
                Jet::variable(
                    Ball::from_rational(&ratio(p, q), 400).widened(radius),
                    k,
                    Ball::one(),
                )
            };
            let (x, y) = (variable(0, x), variable(1, y));
            let less = |f: Jet, n: u8, small: &Ball| {
                f.minus(&Jet::constant(small.plus(&Ball::integer(n))))
            };
            [less(x.power(2).plus(&y.power(2)), 2, &epsilon), less(x.times(&y), 1, &delta)]
        };
        let jacobian = system(radius).map(|jet| jet.gradient(2)).to_vec();
        passes(&system(Magnitude::ZERO).map(|jet| jet.value), &jacobian, radius)
    }

    #[test]
    fn a_near_solution_is_no_solution() {
        let number = |p: i64, q: i64| Ball::from_rational(&ratio(p, q), 400);
        let tiny = Ball::from_rational(&power_of_two(-200), 400);
        assert!(has_solution((2, 1), (1, 2), number(9, 4).plus(&tiny), Ball::zero()));
        // Here the residual is 2⁻²⁰⁰, but (x − y)² = −2⁻²⁰⁰ has no real root.
        assert!(!has_solution((1, 1), (1, 1), tiny.negated(), Ball::zero()));
        // This one has a solution, but outside the box.
        assert!(!has_solution((2, 1), (1, 2), number(9, 4), number(1, 1 << 50)));
    }
}
