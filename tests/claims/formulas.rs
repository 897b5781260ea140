//! Derived formulas in each language, and a user's formulas in f64.

use std::process::Command;

use crate::{claims, derive_text, ids_with, path, resomatch, run_on};

#[test]
fn the_worked_examples_hold_and_the_dipole_is_integrated_exactly() {
    let run = resomatch(["derive", "--json", &path("derivations/examples/toolkit.toml")]);
    let json = run.json();
    assert_eq!((run.status, ids_with(&json, "holds").len()), (Some(0), claims(&json).len()), "{json}");
    let dipole = claims(&json).iter().find(|claim| claim["id"] == "the integrated quark dipole").unwrap();
    assert_eq!(dipole["method"], if cfg!(feature = "symbolica") { "proved" } else { "sampled" });
    assert_eq!(json["derived"][0]["first_power_left_out"], 2);
}

/// Each compiler or interpreter is given the printed function, and a call of it.
#[test]
fn printed_functions_compile_and_give_the_formulas_value() {
    let text = "[[derive]]\nid = 'J 1'\nvars = { lambda = '[0, 1]', w = '[0, 1]' }\n\
        formula = 'jacobian(sqrt(lambda)*w^3, ln(1 + w)/lambda, lambda, w) - cases(w < 1/3, 2, -abs(w - lambda))/(pi*w)'";
    let derived = &derive_text(text, &[]).json()["derived"][0];
    let (x, w) = (0.7_f64, 0.4_f64);
    let jacobian = w.powi(3) / (2.0 * x.sqrt()) / (x * (1.0 + w)) + 3.0 * x.sqrt() * w * w * w.ln_1p() / (x * x);
    let expected = jacobian + (x - w) / (std::f64::consts::PI * w);
    let folder = tempfile::tempdir().unwrap();
    for (language, file, call, command) in [
        ("python", "f.py", "print(j_1(0.7, 0.4))", "python3 f.py"),
        (
            "c",
            "f.c",
            "#include <stdio.h>\nint main(void) { printf(\"%.17g\", j_1(0.7, 0.4)); }",
            "cc f.c -lm -o c && ./c",
        ),
        ("rust", "f.rs", "fn main() { print!(\"{}\", j_1(0.7, 0.4)); }", "rustc f.rs && ./f"),
    ] {
        std::fs::write(folder.path().join(file), format!("{}\n{call}\n", derived[language].as_str().unwrap())).unwrap();
        let output = Command::new("sh").args(["-c", command]).current_dir(&folder).output().unwrap();
        let found = String::from_utf8_lossy(&output.stdout).trim().parse::<f64>();
        assert!(found.is_ok_and(|found| (found / expected - 1.0).abs() < 1e-13), "{}: {output:?}", derived[language]);
    }
    assert!(derived["latex"].as_str().unwrap().contains("\\sqrt{\\lambda}"));
}

#[test]
fn a_limit_is_printed_without_the_variable_that_moves_also_without_symbolica() {
    for (formula, way, limit) in [("(1 - sqrt(1 - x*w))/x", "x -> 0", "w/2"), ("(1 - x^2)*w/(1 - x)", "x -> 1", "2*w")]
    {
        let text =
            format!("[[derive]]\nid = 1\nvars = {{ x = '[0, 1]', w = '[0, 1]' }}\nformula = '{formula}'\nas = '{way}'");
        assert_eq!(derive_text(&text, &["--no-symbolica"]).json()["derived"][0]["text"], limit);
    }
}

#[test]
fn a_limit_with_two_forms_is_not_printed_as_one() {
    let run = derive_text(
        "[[derive]]\nid = 1\nvars = { x = '[0, 1]', e = '[-1, 1]' }\nformula = '1/(1 + x^e)'\nas = 'x -> 0'",
        &[],
    );
    assert!(run.status == Some(1) && run.json()["derived"][0]["undecided"].as_str().unwrap().contains("narrow them"));
}

#[test]
fn stress_finds_the_digits_that_f64_keeps_and_the_operation_that_loses_them() {
    let table = |formula: &str, approach: &str| {
        format!(
            "[[stress]]\nid = 1\nvars = {{ t = '[0, 1]', s = '[4, inf]' }}\nformula = '{formula}'\nas = '{approach}'\ndigits = 12\n"
        )
    };
    let text = [
        table("2*(1 - sqrt(1 - t))", "t -> 0"),
        table("t/(1 + sqrt(1 - t))", "t -> 0"),
        table("ln(1 + t)", "t -> 0"),
        table("s - sqrt(s^2 - 4)", "s -> inf"),
        table("0.1 + 0.2 - 0.3 + t", "t -> 0"),
        table("(1 - t)^0.3", "t -> 1"),
    ];
    let folder = tempfile::tempdir().unwrap();
    let run = run_on("stress", &text.concat(), &["--out", folder.path().to_str().unwrap()]);
    let json = run.json();
    let formulas = json["formulas"].as_array().unwrap();
    let kept: Vec<_> = formulas.iter().map(|formula| formula["digits_kept"].as_f64().unwrap()).collect();
    assert_eq!(run.status, Some(1));
    assert!(
        (1.5..2.5).contains(&kept[0])
            && kept[1] > 15.0
            && kept[2] < 2.5
            && kept[3] < 0.5
            && kept[4] < 2.5
            && kept[5] > 15.0,
        "{kept:?}"
    );
    assert_eq!(
        [&formulas[0]["loss"]["subexpression"], &formulas[2]["loss"]["operation"]],
        ["1 - sqrt(1 - t)", "the logarithm"]
    );
    // The relative error is about 1e-16/t.
    for point in formulas[0]["path"].as_array().unwrap().iter().skip(8) {
        assert!((point[1].as_f64().unwrap() - 16.0 - point[0].as_f64().unwrap().log10()).abs() < 0.6, "{point}");
    }
    assert!(folder.path().join("figures/formulas.png").exists());
}

#[test]
fn a_cancellation_that_does_not_reach_the_result_is_not_blamed() {
    let text = "[[stress]]\nid = 'a'\nvars = { t = '[0, 1]' }\nformula = '1 + (1 - sqrt(1 - t))'\nas = 't -> 0'";
    assert!(derive_text(text, &[]).json()["formulas"][0]["loss"].is_null());
}

#[test]
fn a_series_of_gamma_is_printed_with_eulers_constant_and_zeta() {
    let text = "[[derive]]\nid = 'a'\nvars = { e = '[0, 1]' }\nformula = 'gamma(1 + e)'\nseries = 'e'\norder = 3";
    let series = derive_text(text, &[]).json()["derived"][0]["text"].as_str().unwrap().to_owned();
    assert!(series.contains("euler_gamma") && series.contains("zeta(3)"), "{series}");
    let claim =
        format!("[[claim]]\nid = 'a'\nvars = {{ e = '[0, 1/1000]' }}\nholds = ['abs({series} - gamma(1 + e)) < e^4']");
    assert_eq!(derive_text(&claim, &["--no-symbolica"]).json()["claims"][0]["verdict"], "holds");
}

#[test]
fn the_examples_of_the_manual_hold_and_are_derived() {
    let blocks = include_str!("../../docs/formulas.md").split("```toml\n").skip(1);
    let text: String = blocks.map(|block| block.split("```").next().unwrap()).collect();
    let run = derive_text(&text, &[]);
    assert_eq!(run.status, Some(0), "{}{}", run.output, run.errors);
    let json = run.json();
    assert_eq!(json["derived"].as_array().unwrap().len(), 4);
    assert!(ids_with(&json, "holds").contains(&"CS: volume"), "{json}");
}
