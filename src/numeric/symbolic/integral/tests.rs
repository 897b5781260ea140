//! The exact integrals against the quadrature, which shares no code with them.

use rand::Rng;
use rug::Rational;

use super::numerical;
use crate::numeric::Real;
use crate::numeric::random::stream;
use crate::numeric::symbolic::{Evaluation, Expr, Program};

fn assert_agree(exact: Expr, by_quadrature: Expr, case: &str) {
    assert_eq!(exact.integral_dimensions(), 0, "{case} is not done exactly");
    let program = Program::new(&[exact, by_quadrature]);
    let mut evaluation = Evaluation::new(&program, &[], 384).assuming_ties();
    assert_eq!(evaluation.compare(program.results[0], program.results[1]), Ok(std::cmp::Ordering::Equal), "{case}");
}

fn power(base: Expr, halves: i32) -> Expr {
    (base.ln() * Expr::number(Rational::from((halves, 2)))).exp()
}

#[test]
fn beta_functions_with_logarithms_also_where_only_those_make_an_end_integrable() {
    let (mut rng, x) = (stream(1, "Euler", 0), Expr::variable(0));
    for _ in 0..40 {
        let [p, q] = [0, 1].map(|_| rng.random_range(0..3));
        let [a, b] = [q, p].map(|other: i32| rng.random_range(-1 - 2 * other..4));
        let logarithms = x.ln().pow(p.unsigned_abs()) * (Expr::ONE - x).ln().pow(q.unsigned_abs());
        let integrand = power(x, a) * power(Expr::ONE - x, b) * logarithms * (x.square() * 3.0 + 1.0);
        let ends = [Expr::ZERO, Expr::ONE];
        // The quadrature cannot follow ln(1 - x)/x to where x is far below its precision.
        if a > -3 && b > -3 {
            assert_agree(
                integrand.integral(0, ends),
                numerical(integrand, 0, ends),
                &format!("{a}/2, {b}/2, {p}, {q}"),
            );
        }
    }
}

#[test]
fn a_double_integral_with_a_soft_pole_in_each_corner() {
    let ends = [Expr::ZERO, Expr::ONE];
    for corner in 0..4 {
        let [x, y] =
            [0, 1].map(|k| if corner >> k & 1 == 1 { Expr::ONE - Expr::variable(k) } else { Expr::variable(k) });
        let integrand =
            power(x, 1) * power(Expr::ONE - x, 3) * power(y, 6 + 2 * (corner % 2)) * power(Expr::ONE - y, 1)
                / (Expr::ONE - x * y);
        let by_quadrature = numerical(numerical(integrand, 1, ends), 0, ends);
        assert_agree(integrand.integral(1, ends).integral(0, ends), by_quadrature, &format!("corner {corner}"));
    }
}
