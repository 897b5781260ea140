//! Two forms of one formula on their way into the soft limit: the first cancels, and the second does not.

use resomatch::{Claims, Error};

const FORMULAS: &str = r#"
[[stress]]
id = "as printed"
vars = { t = "[0, 1]" }
formula = "1 - sqrt(1 - t)"
as = "t -> 0"
digits = 12

[[stress]]
id = "rationalised"
vars = { t = "[0, 1]" }
formula = "t/(1 + sqrt(1 - t))"
as = "t -> 0"
digits = 12
"#;

fn main() -> Result<(), Error> {
    let formulas = resomatch::stress(&Claims::parse("my formulas", FORMULAS)?)?;
    for formula in &formulas {
        let culprit = formula.culprit.as_ref().map(|part| format!("; `{part}` loses the rest")).unwrap_or_default();
        println!("{} keeps {:.1} digits{culprit}", formula.id, formula.digits_kept);
    }
    assert!(!formulas[0].passed && formulas[1].passed);
    Ok(())
}
