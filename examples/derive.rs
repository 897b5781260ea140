//! A true claim, a false one, and a Jacobian printed as Rust.

use resomatch::{Claims, Error, Language, Method, Proofs, Verdict};

const CLAIMS: &str = r#"
[[claim]]
id = "partial fractions"
vars = { z = "[0, 1]" }
holds = ["(1 + z^2)/(1 - z) == 2/(1 - z) - (1 + z)"]

[[claim]]
id = "a wrong sign"
vars = { z = "[0, 1]" }
holds = ["(1 + z^2)/(1 - z) == 2/(1 - z) + (1 + z)"]

[[derive]]
id = "jacobian"
vars = { y = "[0, 1]", z = "[0, 1]" }
formula = "jacobian(y*z*(1 - z), z, y, z)"
"#;

fn main() -> Result<(), Error> {
    // Symbolica needs a process of its own, which is this program again.
    resomatch::init();
    let derivation = resomatch::derive(Claims::parse("my claims", CLAIMS)?, Proofs::Try)?;
    let claims = derivation.claims();
    for claim in &claims {
        println!("{}: {:?}, {:?} {}", claim.id, claim.verdict, claim.method, claim.reason.as_deref().unwrap_or(""));
    }
    for formula in derivation.formulas() {
        println!("{}", formula.print(Language::Rust).expect("it has a closed form"));
    }
    assert_eq!([claims[0].verdict, claims[1].verdict], [Verdict::Holds, Verdict::Fails]);
    assert_eq!(claims[0].method == Some(Method::Proved), cfg!(feature = "symbolica"));
    Ok(())
}
