//! Collocation on given nodes: aᵢⱼ = ∫₀^cᵢ Lⱼ and bⱼ = ∫₀¹ Lⱼ for the Lagrange polynomials Lⱼ.

use crate::exact::linear::Vector;
use crate::exact::polynomial::Polynomial;
use crate::exact::scalar::Scalar;
use crate::tableau::array::Array;

pub(in crate::tableau) fn entries<S: Scalar>(nodes: &[S]) -> Array<S> {
    let factors: Vec<_> = nodes.iter().map(Polynomial::linear_factor).collect();
    let all = factors.iter().fold(Polynomial::constant(S::one()), |p, factor| p.times(factor));
    let antiderivative = |(node, factor): (&S, &Polynomial<S>)| {
        let others = all.divide(factor).0;
        let lagrange = others.scaled(&others.at(node).reciprocal());
        let terms = lagrange.coefficients().iter().zip(1_usize..);
        let integrated = terms.map(|(c, k)| c.over(&S::integer(k)));
        Vector::new(integrated.collect())
    };
    let integrals: Vec<_> = nodes.iter().zip(&factors).map(antiderivative).collect();
    let up_to = |x: &S| {
        let powers = std::iter::successors(Some(x.clone()), |power| Some(power.times(x)));
        let powers = Vector::new(powers.take(nodes.len()).collect());
        integrals.iter().map(|integral| integral.dot(&powers)).collect()
    };
    Array { a: nodes.iter().map(up_to).collect(), b: up_to(&S::one()), embedded: None, c: None }
}
