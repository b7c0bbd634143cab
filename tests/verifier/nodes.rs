//! Nodes that are not the row sums.

use kutta::{BigRational, Coefficients};
use num_traits::{Signed, ToPrimitive, Zero};

use crate::naive::{dot, whole};
use crate::{findings, fraction, tableau};

/// The error of one explicit step on y' = 1 + t + t² + t·y + y² − t³, from y(0) = 0 with the given nodes.
fn local_error(method: &Coefficients, nodes: &[BigRational], h: &BigRational) -> f64 {
    let mut slopes: Vec<BigRational> = Vec::new();
    for (row, node) in method.a.iter().zip(nodes) {
        let (t, y) = (h * node, h * dot(&row[..slopes.len()], &slopes));
        slopes.push(whole(1) + &t + t.pow(2) + &t * &y + &y * &y - t.pow(3));
    }
    // The Taylor series of the solution, term by term.
    let mut series = vec![BigRational::zero()];
    for n in 0..8 {
        let square: BigRational = (0..=n).map(|k| &series[k] * &series[n - k]).sum();
        let forced = [1, 1, 1, -1].get(n).map_or(0, |x| *x);
        let shifted = n.checked_sub(1).map_or(BigRational::zero(), |k| series[k].clone());
        series.push((square + shifted + BigRational::from_integer(forced.into())) / whole(n + 1));
    }
    let exact = series.iter().rev().fold(BigRational::zero(), |sum, x| sum * h + x);
    (h * dot(&method.b, &slopes) - exact).abs().to_f64().unwrap()
}

#[test]
fn the_order_with_wrong_nodes_is_the_one_that_a_step_shows() {
    let rk4 = "A = [['1/2'], [0, '1/2'], [0, 0, 1]]\nb = ['1/6', '1/3', '1/3', '1/6']";
    for (nodes, order) in
        [("0 1/2 1/2 1", 4), ("0 1/2 1/2 1/2", 1), ("0 1/4 3/4 1", 2), ("1 1/2 1/2 0", 2)]
    {
        let listed: Vec<&str> = nodes.split(' ').collect();
        let found = findings(&format!("{rk4}\nc = {listed:?}"));
        assert_eq!((found.order(), found.nonautonomous_order()), (4, order), "{nodes}");
        let method = tableau(rk4).coefficients(100);
        let nodes: Vec<BigRational> = listed.into_iter().map(fraction).collect();
        let error = |h| local_error(&method, &nodes, &fraction(h));
        let rate = (error("1/1000") / error("1/2000")).log2();
        assert_eq!(rate.round() as usize, order + 1, "{rate}");
    }
}
