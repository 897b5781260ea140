//! The claim language: what it decides, and each of its error messages.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{error, run, verdict};
use crate::verify::claims::paper::{self, Account};
use crate::verify::claims::{Proofs, Verdict, derive};

/// A file whose statement begins in column 11 of line 4.
fn claim(statement: &str) -> String {
    format!("[[claim]]\nid = \"a\"\ndipole = \"production\"\nholds = [\"{statement}\"]\n")
}

#[test]
fn the_papers_claims_hold_or_are_these_errata_and_every_equation_is_accounted_for() {
    let derivation = derive(paper::files().unwrap(), Proofs::Skip).unwrap();
    let with = |verdict| -> Vec<&str> {
        derivation
            .outcomes
            .iter()
            .filter(|outcome| outcome.verdict == verdict)
            .map(|outcome| outcome.id.as_str())
            .collect()
    };
    assert_eq!([with(Verdict::Fails), with(Verdict::Undecided)].concat(), [""; 0]);
    let (prose, equations): (Vec<_>, Vec<_>) =
        with(Verdict::Erratum).into_iter().partition(|id| id.starts_with("text"));
    assert_eq!(equations, ["2.20", "2.23", "2.49", "2.108", "2.113", "2.126", "2.140"]);
    assert_eq!(prose.len(), 7);
    assert!(paper::accounts(&derivation).iter().all(|(_, account)| !matches!(account, Account::Missing)));
}

#[test]
fn true_statements_hold() {
    for statement in [
        "-y^2 == -(y*y)",
        "2^3^2 == 512",
        "y/2/z == y/(2*z)",
        "1 - y - z == 1 - (y + z)",
        "y**-2 == 1/(y*y)",
        "y^(1/2)*y^1.5 == y^2",
        "0.1 + 2e-1 == 3/10",
        "exp(ln(y)/3)^3 == y",
        "sqrt((y - z)^2) == abs(z - y)",
        "0 < y < y_max <= 1 and not z > 1",
        "y < 1/2 or y > 1/3",
        "abs(y - z) == y - z if y > z",
        "sqrt(y) + y*ln(y) -> 0 as y -> 0",
        "(sqrt(1 + y) - 1)/y -> 1/2 as y -> 0",
        "diff(p_i + p_j + p_k, y) == [0, 0, 0, 0]",
    ] {
        assert_eq!(verdict(&claim(statement)), Verdict::Holds, "{statement}");
    }
}

#[test]
fn false_statements_fail_however_nearly_true() {
    for statement in [
        "z_ps == z_ps*(1 + 1e-300)",
        "sqrt(y) == sqrt(y) + 1e-100",
        "1e-200*sqrt(y) == 0",
        "sqrt((y - z)^2) == z - y",
        "y > y_max/1000",
        "1 + y -> 1 + 1e-12 as y -> 0",
        "1/y -> 0 as y -> 0",
        "y/(y + 1 - z) -> 0 as y -> 0, z -> 1",
    ] {
        assert_eq!(verdict(&claim(statement)), Verdict::Fails, "{statement}");
    }
}

#[test]
fn a_statement_without_a_value_or_without_a_point_is_undecided_and_says_where() {
    for (statement, reason) in [
        ("y/(y - y) == 1", "`y/(y - y)` (my.toml:4:11) divides by zero"),
        ("1 + sqrt(y - 2) == 1", "`sqrt(y - 2)` (my.toml:4:15) takes the root of a negative number"),
        ("li2(1 + y) > 0", "Li2 of a number above 1"),
        ("y == y if y > 2", "no point"),
    ] {
        let outcome = run(&claim(statement)).unwrap().outcomes.remove(0);
        assert!(outcome.verdict == Verdict::Undecided && outcome.note.contains(reason), "{outcome:?}");
    }
}

#[test]
fn a_name_of_the_file_hides_a_built_in_one() {
    let own = "[let]\ngamma = \"3\"\npt2 = \"gamma^2\"\n\"integral(a, b)\" = \"a + b\"\ninf = \"5\"\n[vars]\nlog = \"[0, inf]\"\n";
    let verdict_of = |statement| verdict(&format!("{own}[[claim]]\nid = \"a\"\nholds = [\"{statement}\"]"));
    assert_eq!(verdict_of("integral(pt2, inf) == 14"), Verdict::Holds);
    assert_eq!(verdict_of("log < inf"), Verdict::Fails);
}

#[test]
fn a_counterexample_is_one() {
    let derivation = run(&claim("y + z == 1")).unwrap();
    let example = derivation.outcomes[0].printed[0].counterexample.clone().unwrap();
    let value =
        |name: &str| example.point.iter().find(|(variable, _)| variable == name).unwrap().1.parse::<f64>().unwrap();
    let left: f64 = example.reason.split(' ').nth(4).unwrap().parse().unwrap();
    assert!(example.certain && (value("y") + value("z") - left).abs() < 1e-7, "{example}");
    assert!(value("m_dip") > value("m_rad") + value("m_rec"));
}

#[test]
fn an_erratum_needs_a_printed_form_that_fails_and_a_correction_that_holds() {
    let erratum =
        |printed: &str, corrected: &str| verdict(&format!("{}erratum.holds = [\"{corrected}\"]", claim(printed)));
    assert_eq!(erratum("q2 == y", "q2 > 0"), Verdict::Erratum);
    assert_eq!(erratum("q2 == y", "q2 < 0"), Verdict::Fails);
    assert_eq!(erratum("q2 > 0", "q2 > 0"), Verdict::Fails);
}

#[test]
fn a_fault_in_a_formula_has_its_line_and_column() {
    for (statement, message) in [
        ("z_sp == z", "4:11: unknown name `z_sp`; did you mean `z_ps`?"),
        ("y == quux", "4:16: unknown name `quux`; the option `names` of `derive` lists the known ones"),
        ("y == (z + 1", "4:22: expected `)`, found the end of the formula"),
        ("y == z)", "4:17: this bracket closes nothing"),
        ("y == 2 z", "4:18: expected an operator, such as `*`, or the end of the formula, found `z`"),
        ("y == z + * 1", "4:20: expected a number, a name or `(`, found `*`"),
        ("y == \u{2212}z", "4:16: expected a number, a name or `(`, found `\u{2212}`, which is not ASCII"),
        ("y \\u003d= z +", "4:24: expected a number"),
        ("y = z", "4:13: write `==` for an equation"),
        ("y == 1.2.3", "4:16: `1.2.3` is not a number"),
        ("y == z(1 - y)", "4:16: `z` is not a function; write `z*(...)` for a product"),
        ("y == sqrt(1, 2)", "4:16: `sqrt` takes these arguments: sqrt(x)"),
        ("y == p_i", "4:16: both sides must be numbers, or both four-vectors"),
        ("y == p_i*p_j", "4:20: write `dot(p, k)`"),
        ("y == p_i + 1", "4:22: this operator cannot join a four-vector and a number"),
        ("y == p_i[4]", "4:20: expected a component from 0 to 3"),
        ("y == [1 - z]", "4:16: a four-vector has four components"),
        ("y == p_i^3", "4:20: a four-vector cannot be raised to this power"),
        ("y == z^101", "4:18: a power can be at most 100"),
        ("y + z", "4:11: expected an equation or a comparison, found a number"),
        ("y > 0 and y == z", "4:26: an equation must be a statement of its own"),
        ("diff(y, pt2) == 0", "4:19: expected a variable"),
        ("pt2 -> y as y -> 0", "4:18: the value of a limit must not depend on a variable that moves"),
        ("pt2 -> 0", "4:19: expected `as`"),
        ("y < inf", "4:15: `inf` can stand only at the end of a range"),
        ("integral(t, t, 0, 1) == t", "4:11: `t` is used outside its integral or series"),
        ("plus(1/(1 - z)) == 0", "4:16: a plus distribution must stand in an integral"),
        ("integral(plus(1/(1 - z))^2, z, 0, 1) == 0", "4:25: a plus distribution can only be multiplied"),
        (
            "integral(plus(1/(1 - z)), z, 0, 2) == 0",
            "4:25: the integral of a plus distribution must run up to its pole",
        ),
        ("coefficient(y, y, 1/2) == 0", "4:29: expected a whole number from -12 to 12"),
        ("jacobian(y, z, y) == 0", "4:11: `jacobian` takes these arguments"),
        ("y -> 0 as y -> 0 like y", "4:21: what follows `like` must not hold a variable that has a `like` itself"),
        ("selected(5, y, 1, 1, 1, 1)", "4:20: expected a whole number from 1 to 4"),
    ] {
        let found = error(&claim(statement));
        assert!(found.starts_with(&format!("my.toml:{message}")), "{statement}: {found}");
    }
}

#[test]
fn a_fault_in_a_file_has_its_line_and_column() {
    let head = "[[claim]]\nid = \"a\"\n";
    for (text, message) in [
        (String::new(), ": the file has no `[[claim]]`"),
        ("version = 2\nnew = 1".into(), ":1:11: this program reads version 1 of claim files, not 2"),
        (head.into(), ":2:6: the claim states nothing"),
        (format!("{head}lhs = \"1\""), ":3:7: this `lhs` has no `rhs`"),
        (format!("{head}rsh = \"1\""), ":3:1: unknown key `rsh`; did you mean `rhs`?"),
        (format!("{head}lhs = true\nrhs = 1"), ":3:7: expected a string in quotes, found boolean"),
        (format!("{head}dipole = \"decy\""), ":3:10: unknown dipole `decy`; did you mean `decay`?"),
        (format!("{head}lhs = \"z_ps\"\nrhs = 1"), ":3:8: `z_ps` needs a dipole"),
        (format!("{head}lhs = 1\nrhs = '''\n1 +\n  oops'''"), ":6:3: unknown name `oops`"),
        (format!("{head}lhs = 1\nrhs = \"\"\"1 + \\\n  oops\"\"\""), ":5:3: unknown name `oops`"),
        (format!("{head}lhs = 1\nrhs = 1\nlet.unused = \"oops\""), ":5:15: unknown name `oops`"),
        (
            format!("{head}lhs = 1\nrhs = \"a\"\nvars.a = \"[inf, 0]\""),
            ":5:12: a range runs from its lower to its upper end",
        ),
        ("[[derive]]\nid = 1\nformula = 1\norder = 2".into(), ":4:9: `order` needs `series`"),
        (
            "[[stress]]\nid = 1\nformula = 1\nas = \"x -> 0\"\ndigits = 20".into(),
            ":5:10: `digits` must be from 0 to 16",
        ),
        (
            format!("{head}lhs = 1\nrhs = \"a\"\nlet = {{ a = \"b\", b = \"a\" }}"),
            ":5:23: `a` is defined in terms of itself",
        ),
        (format!("{head}lhs = 1\nrhs = \"a\"\nvars.a = \"[0, a]\""), ":3:7: the range of `a` depends on `a` itself"),
        (format!("{head}lhs = 1\nrhs = \"a\"\nvars.a = \"1\""), ":5:11: expected a range"),
        (format!("{head}lhs = 1\nrhs = \"a\"\nvars.a = \"vector\"\nlet.a = 1"), ":5:6: `a` is defined twice"),
    ] {
        let found = error(&text);
        assert!(found.starts_with(&format!("my.toml{message}")), "{text}: {found}");
    }
}

#[test]
fn formulas_that_would_fill_the_stack_or_the_memory_are_refused_or_undecided() {
    assert!(error(&claim(&format!("y == {}y", "(".repeat(100_000)))).contains("nested more than 40 deep"));
    assert!(error(&claim(&format!("y == {}y", "-".repeat(100_000)))).contains("nested more than 40 deep"));
    let doubling =
        (0..60).map(|i| format!("\"f{}(x)\" = \"f{i}(x) + f{i}(x + 1)\"", i + 1)).collect::<Vec<_>>().join("\n");
    assert!(
        error(&format!("{}[let]\n\"f0(x)\" = \"x\"\n{doubling}", claim("f60(y) == 0")))
            .contains("the claim is too large")
    );
    let chain = (0..5000).map(|i| format!("a{} = \"a{i}\"", i + 1)).collect::<Vec<_>>().join("\n");
    assert!(error(&format!("{}[let]\na0 = 1\n{chain}", claim("a5000 == 1"))).contains("the claim is too large"));
    assert_eq!(verdict(&claim(&format!("{}9{} == 1", "(".repeat(30), ")^100".repeat(30)))), Verdict::Undecided);
    let nested = (1..5).fold("exp(a1*a2*a3*a4)".to_owned(), |inner, k| format!("integral({inner}, a{k}, 0, 1)"));
    assert!(error(&claim(&format!("{nested} == 1"))).contains("at most 3 integrals"));
}

proptest! {
    #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_string_of_tokens_is_decided_or_refused_with_a_place(
        tokens in prop::collection::vec(prop::sample::select(vec![
            "y", "z", "p_i", "pt2", "0", "2", "1e", ".", "(", ")", "[", "]", ",", "+", "-", "*", "/", "^", "==", "<", "->", "as",
            "if", "not", "and", "sqrt(", "diff(", "at(", "inf", "like", "gamma(", "plus(", "\u{e9}", "\\t",
        ]), 0..9),
    ) {
        let message = error(&claim(&tokens.join(" ")));
        prop_assert!(message.is_empty() || message.starts_with("my.toml:4:"), "{}", message);
    }
}
