//! Whether the checks can fail: single errors are put into the claims, and into the engine's formulas.

use std::collections::BTreeSet;

use rayon::prelude::*;

use crate::numeric::symbolic::mutation::{self, Mutant};
use crate::source::Source;
use crate::verify::claims::goal::{Goal, Purpose, goals};
use crate::verify::claims::search::{self, Conclusion};
use crate::verify::claims::{Claim, ClaimFile, Proofs, Verdict, derive, each_claim, paper};

/// The claim that must notice, the text that is changed where it first stands in that claim's file, and what it becomes.
const SINGLE_ERRORS: [(&str, &str, &str); 32] = [
    ("2.2", "(C_dip - C_PS)", "(C_dip + C_PS)"),
    ("2.10", "C_F = \"4/3\"", "C_F = \"3/4\""),
    ("2.12", "(1 + (1 - z_PS)^3)", "(1 - (1 - z_PS)^3)"),
    ("2.13", "N_f*T_F/2", "N_f*T_F"),
    ("2.20", "- (1 + z))", "- (1 - z))"),
    ("2.21", "(16*pi^2)*(1 - y)", "(8*pi^2)*(1 - y)"),
    ("2.25", "z_ps -> z as", "z_ps -> 1 - z as"),
    ("2.26", "m_rad^2*s_jk^2 + m_rec^2*s_ij^2", "m_rec^2*s_jk^2 + m_rad^2*s_ij^2"),
    ("2.29", "(1 - t/t_0)^(2*alpha)", "(1 - t/t_0)^alpha"),
    ("2.30", "y*z*ptilde_k - k_perp", "y*z*ptilde_k + k_perp"),
    ("2.40", "(z + y - y*z)/(1 + y)", "(z + y + y*z)/(1 + y)"),
    ("2.44", "(1 + y)^3", "(1 + y)^2"),
    ("2.45", "m_dip^2*z*(1 - z) as", "2*m_dip^2*z*(1 - z) as"),
    ("2.47", "pt2 <= m_dip^2/4", "pt2 <= m_dip^2/8"),
    ("2.48", "sqrt(1 - 4*p2_T/m_dip^2)", "sqrt(1 - 2*p2_T/m_dip^2)"),
    ("2.51", "iff p_T/m_dip <= z_PS", "iff 2*p_T/m_dip <= z_PS"),
    ("2.54", "J_tt - J_tb + Jbar_tb", "J_tt + J_tb + Jbar_tb"),
    ("2.69", "- 2*m_bW^2*z*(1 - y))", "- 2*Q2_W*z*(1 - y))"),
    ("2.73", "+ m_bW^2 - Q2_W)/(2*r*m_bW^2)", "+ m_bW^2 + Q2_W)/(2*r*m_bW^2)"),
    ("2.86", "min(t_ext, (m_bW - sqrt(Q2_W))^2/4)", "min(t_ext, (m_bW + sqrt(Q2_W))^2/4)"),
    ("2.88", "+ t)^2 - m_bW^2*t", "+ t)^2 - Q2_W*t"),
    ("2.94", "4*m_rec^2*(Q2 + m_rad^2)", "4*m_rad^2*(Q2 + m_rec^2)"),
    ("2.98", "p2_T*(1 - m_rad^2/(Q2 + m_rad^2))^2", "p2_T*(1 - m_rad^2/(Q2 + m_rad^2))"),
    ("2.105", "- 4*m_rad^2*m_rec^2)", "+ 4*m_rad^2*m_rec^2)"),
    ("2.111", "m_rad^2*(2 - y - z + y*z)", "m_rec^2*(2 - y - z + y*z)"),
    ("2.113", "((Q2 + m_rad^2)*x - m_rad^2)/Q2", "((Q2 + m_rad^2)*x + m_rad^2)/Q2"),
    ("2.117", "(m_tt^2 - m_rec^2 + m_rad^2) + t)", "(m_tt^2 + m_rec^2 - m_rad^2) + t)"),
    ("2.118", "2*m_rec*(m_tt - m_rec)", "2*m_rad*(m_tt - m_rad)"),
    ("2.128", "128*pi^3", "64*pi^3"),
    ("2.137", "omega_2*(C_bW + C_tb)", "omega_2*(C_bW + C_tt)"),
    ("2.140", "upper_2 = \"omega_1 + omega_2\"", "upper_2 = \"omega_1 + 2*omega_2\""),
    ("2.143", "(beta_h*P_W(s_W))/", "(beta_h*P_W(s_Wg))/"),
];

#[test]
fn every_single_error_in_a_claim_is_caught() {
    for (id, right, wrong) in SINGLE_ERRORS {
        let (name, text) = paper::FILES.into_iter().find(|(_, text)| text.contains(&format!("id = \"{id}\""))).unwrap();
        let verdict = |text: &str| {
            let mut file = ClaimFile::parse(Source::new(name, text)).unwrap();
            file.claims.retain(|claim| claim.id == id);
            derive(vec![file], Proofs::Skip).unwrap().outcomes[0].verdict
        };
        assert!(verdict(text).stands(), "{id}");
        assert_eq!(verdict(&text.replacen(right, wrong, 1)), Verdict::Fails, "{id}: {wrong}");
    }
}

/// The goals of the form that holds; nothing if the mutant breaks the claim so that it cannot be compiled.
fn standing_goals(file: &ClaimFile, claim: &Claim) -> Option<Vec<Goal>> {
    goals(file, claim, claim.wordings().last()?, Purpose::Decide, &mut 0).ok()
}

/// The mutants that no claim can see, by a piece of their line and their change, each with the reason.
const SURVIVORS: [(&str, &[&str], &str); 6] = [
    ("let difference = m_dip - m_rad", &["- to +", "- to - 2*"], "it cancels in exact arithmetic"),
    (
        "let gap = (difference - m_rec) +",
        &["+ to -", "+ to + 2*"],
        "the term is a rounding error, with a test of its own",
    ),
    ("Self::new(-self.e,", &["operator dropped"], "the boost replaces this component"),
    ("let pole =", &["< to >", "operator dropped"], "either pole gives a frame; they differ in rounding"),
    ("let bend =", &["* to /"], "the pole is 1 or -1, and so its own inverse"),
    ("self.side_factor(history.0[0]", &["* to * 2*"], "a factor common to all histories cancels in their weights"),
];

/// Run with `--nocapture` to see the counts and the survivors.
#[test]
fn the_claims_catch_every_error_in_the_engine_that_changes_a_value() {
    let files = paper::files().unwrap();
    let record = |(file, claim)| {
        let (goals, met) = mutation::with(None, || standing_goals(file, claim).unwrap());
        (file, claim, goals, met)
    };
    let mut claims: Vec<_> = each_claim(&files).map(record).collect();
    claims.sort_by_key(|(.., goals, _)| goals.iter().map(|goal| goal.program.nodes.len()).sum::<usize>());
    let is_in_engine =
        |mutant: &Mutant| ["src/kinematics", "src/matching"].iter().any(|layer| mutant.place.file().starts_with(layer));
    let mutants: BTreeSet<Mutant> = claims.iter().flat_map(|(.., met)| met).copied().filter(is_in_engine).collect();

    let survives = |mutant: &&Mutant| {
        claims.iter().filter(|(.., met)| met.contains(mutant)).all(|&(file, claim, ref original, _)| {
            mutation::with(Some(**mutant), || standing_goals(file, claim)).0.is_some_and(|goals| {
                let mut changed = goals.iter().filter(|goal| !original.contains(goal));
                changed.all(|goal| matches!(search::decide(file, goal), Conclusion::Holds(_)))
            })
        })
    };
    let survivors: Vec<_> = mutants.par_iter().filter(survives).collect();
    println!("{} mutants, {} survive", mutants.len(), survivors.len());
    let mut unexplained = Vec::new();
    for Mutant { place, change } in &survivors {
        let source = std::fs::read_to_string(format!("{}/{}", env!("CARGO_MANIFEST_DIR"), place.file())).unwrap();
        let line = source.lines().nth(place.line() as usize - 1).unwrap().trim();
        match SURVIVORS.iter().find(|(piece, changes, _)| line.contains(piece) && changes.contains(change)) {
            Some((.., reason)) => println!("{place}: {change}: {reason}"),
            None => unexplained.push(format!("{place}: {change}: {line}")),
        }
    }
    assert!(mutants.len() > 400 && unexplained.is_empty(), "{}", unexplained.join("\n"));
}
