use crate::model::Process;

const PAPER: &str = "e+ e- > mu+ vm j j b b~";

#[test]
fn each_programs_spelling_is_read() {
    for (text, expected) in [
        ("e+ e- > mu+ vm j j b b~ [QCD]", PAPER),
        ("generate e+ e- > mu+ vm j j b b~", PAPER),
        ("add process e+ e- > mu+ vm j j b b~ QCD=0 [ all = QCD ] @1 # signal", PAPER),
        ("e+ e- -> mu+ vm j j b b~", PAPER),
        ("e+e--> mu+ nu_mu jj b bbar", PAPER),
        ("e⁺e⁻ → μ⁺ νμ j j b b\u{304}", PAPER),
        ("-11 11 -> -13 14 93 93 5 -5", PAPER),
        ("-11 11 > 5 -5", "e+ e- > b b~"),
        ("e1, E1 => b, B", "e- e+ > b b~"),
        ("process tt = E1, e1 => E2, n2, d, U, b, bbar", "e+ e- > mu+ vm d u~ b b~"),
        ("\"e+\", \"e-\" => \"tau-\", nutaubar, u, D", "e+ e- > ta- vt~ u d~"),
        ("e1, E1 => \"W+\", \"W-\", b, B", "e- e+ > W+ W- b b~"),
        ("e+ e- > l+ vl j j b b~", "e+ e- > l+ vl j j b b~"),
        ("e+e- > W+W- bb~", "e+ e- > W+ W- b b~"),
        ("e-e+->D D~", "e- e+ > d d~"),
        ("e+ e- > mu- vm~ vt ta+", "e+ e- > mu- vm~ vt ta+"),
        ("e+ e- > mu+ vm u~ d", "e+ e- > mu+ vm u~ d"),
    ] {
        assert_eq!(text.parse::<Process>().map(|process| process.to_string()).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn what_would_mean_something_else_gets_the_line_to_write() {
    for (text, cause, line) in [
        ("e+ e- > t t~, (t > w+ b, w+ > mu+ vm), (t~ > w- b~, w- > j j)", "resonant or not", PAPER),
        ("e+ e- > t t~, t > b j j, t~ > b~ ta- vt~", "resonant or not", "e+ e- > j j ta- vt~ b b~"),
        ("e+ e- > z > d d~", "resonant or not", "e+ e- > d d~"),
        ("e+ e- > mu+ vm j j b b", "charge +1/3", PAPER),
        ("e+ e- > mu+ vm~ j j b b~", "lepton numbers", "e+ e- > mu- vm~ j j b b~` or `e+ e- > mu+ vm j j b b~"),
        ("e+ e- > b B", "charge conservation", "e+ e- > b b~"),
        ("e+ e- > t t~", "off shell", "e+ e- > W+ W- b b~"),
        ("e+ e- > mu+ vm j j b b~ / h", "no diagram", PAPER),
        ("e+ e- > mu+ vm j j b b~ QED=4", "the orders are fixed", PAPER),
        ("e+ e- > d d~ [QED]", "NLO QCD", "e+ e- > d d~"),
        ("e+ e- > d d~ g", "without `g`", "e+ e- > d d~"),
    ] {
        let message = text.parse::<Process>().unwrap_err().to_string();
        assert!(message.contains(cause) && message.ends_with(&format!("; write `{line}`")), "{text}: {message}");
    }
}

#[test]
fn each_refusal_gives_its_reason() {
    for (text, reason) in [
        ("e+ e- d d~", "one `>`"),
        ("p p > d d~", "the beams must be `e+ e-`"),
        ("e+ e- > tu- ta+", "unknown particle `tu-`; did you mean"),
        ("11 -11 > 7 -7", "unknown particle `7`"),
        ("e+ e- > squark d~", "unknown particle `squark`; names are MadGraph's"),
        ("e+ e- > mu+ vm u d~ b b~", "charge conservation: the final state has charge +2,"),
        ("e+ e- > d", "has charge -1/3,"),
        ("e+ e- >", "2, 4 or 6 fermions, not 0"),
        ("e+ e- > u d~ s c~ b b~ vm vm~", "2, 4 or 6 fermions, not 8"),
        ("e+ e- > t t~", "name their decay products"),
        ("e+ e- > z h", "`z` cannot be in the final state"),
        ("e+ e- > w+ w+ b b~", "each may appear once"),
        ("e+ e- > l+ l-", "as a pair"),
        ("e+ e- > e+ ve W- b b~", "diagrams of their own"),
        ("e+ e- > d s~", "the CKM matrix is 1"),
        ("e+ e- > u d~ d u~ b b~", "the doublet (u, d) gives more than one pair"),
        ("e+ e- > j j", "`j j` of a W decay"),
        ("e+ e- > u d~ j j b b~", "`j j` of a W decay"),
        ("e+ e- > d d~ g", "without `g`"),
        ("e+ e- > d d~ g g", "at most one gluon"),
        ("e+ e- > mu+ mu- g", "no quark to radiate"),
        ("e+ e- > e+ e- b b~", "diverges: the outgoing `e+` and `e-` can go forward"),
        ("e+ e- > mu+ mu- b b~", "diverges: a photon of vanishing mass can decay to `mu- mu+`"),
    ] {
        let message = text.parse::<Process>().unwrap_err().to_string();
        assert!(message.contains(reason), "{text}: {message}");
    }
}
