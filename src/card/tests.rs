//! Cards as users write them, and one case for each refusal and warning.

use approx::assert_relative_eq;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::*;
use crate::analysis::{Binning, Observable};
use crate::numeric::random::stream;

const DIJET: &str = "process=e+ e- > d d~";

fn parse(text: &str, overrides: &[&str]) -> Result<Card> {
    Card::parse(Some(&Source::new("run.toml", text)), overrides)
}

fn with(overrides: &[&str]) -> Card {
    parse("", overrides).unwrap()
}

fn booked(card: &Card) -> Vec<&'static str> {
    card.histograms.iter().map(|booking| booking.observable.name()).collect()
}

#[test]
fn the_papers_set_up_is_the_default_however_it_is_spelt() {
    let text = "version = 1\nprocess = ' E+E->MU+  vm j J b b~'\nsqrt_s = 365\ncuts = 'Paper'\nmin_mbb = 1\n\
                [matching]\nmodel = 'pythia'\ncutoff = 5e-1\nalpha = 2\nbeta_h = 0.5\nc_a = 1";
    let card = parse(text, &[]).unwrap();
    assert_eq!(card, Card::default());
    assert_eq!((card.mu_r(), card.starting_scale(), card.warnings()), (173.0, 365.0, Vec::new()));
    let papers = "pt_b1 pt_bb pt_j1 pt_j2 cos_j1_lepton m_b_lepton m_jj m_top_had m_top_lep";
    assert_eq!(booked(&card).join(" "), papers);
}

#[test]
fn every_number_goes_to_a_place_of_its_own() {
    let default = Card::default();
    let all = || KEYS.iter().chain(CUT_KEYS);
    let get = |key: &keys::Key, card: &Card| (key.field)(&mut card.clone()).get();
    for key in all() {
        let Some(value) = get(key, &default).as_float() else { continue };
        let card = with(&[&format!("{}={:e}", key.name, if value == 0.0 { 0.01 } else { 1.01 * value })]);
        let changed: Vec<_> = all().filter(|other| get(other, &card) != get(other, &default)).map(|k| k.name).collect();
        assert_eq!(changed, [key.name]);
    }
    let card = with(&["masses.w=80", "widths.z=2", "masses.top=170", "sqrt_s=500"]);
    assert_eq!((card.parameters.w_on_shell.mass, card.parameters.z_on_shell.width), (80.0, 2.0));
    assert_eq!((card.mu_r(), card.starting_scale()), (170.0, 500.0));
}

#[test]
fn a_printed_card_reads_back_to_the_same_card() {
    for overrides in [
        &[][..],
        &[DIJET, "sqrt_s=91.1876"],
        &["process=e+ e- > u d~ s c~ b b~", "mu_r=100", "matching.starting_scale=50", "matching.model=paper"],
        &["cuts=none", "histograms=none", "couplings.g_mu=1.1663787e-5"],
        &["cuts.max_jet_eta=inf", "cuts.min_b_jets=1", "cuts.eta=pseudorapidity"],
        &["histograms.m_jj.edges=[0, 80.4, 1e3]", "histograms.pt_b1=false", "histograms.m_bb={ bins = 7 }"],
    ] {
        let card = with(overrides);
        assert_eq!(parse(&card.to_string(), &[]).unwrap(), card);
        let json = serde_json::to_value(&card).unwrap();
        let as_toml = toml::to_string(&json).unwrap().replace("\"inf\"", "inf");
        assert_eq!(parse(&as_toml, &[]).unwrap(), card);
    }
}

#[test]
fn the_commented_tables_of_a_printed_card_hold_its_presets() {
    let printed = Card::default().to_string();
    let lines =
        printed.lines().filter(|line| !["cuts =", "histograms =", "# A", "# For"].iter().any(|s| line.starts_with(s)));
    let text = lines.map(|line| line.trim_start_matches("# ")).collect::<Vec<_>>().join("\n");
    assert!(text.contains("\nmin_m_ww = 130.0") && text.contains("\nm_jj = {"));
    assert_eq!(parse(&text, &[]).unwrap(), Card::default());
}

#[test]
fn flags_override_the_file_and_each_other() {
    let text = "sqrt_s = 400\n[cuts]\nmin_jet_pt = 30\n[histograms]\nm_jj = { bins = 5, max = 90 }\npt_j1 = false";
    let parse = |overrides: &[&str]| parse(text, overrides).unwrap();
    assert_relative_eq!(parse(&["sqrt_s=1", " sqrt_s = 500. "]).sqrt_s, 500.0);
    let paper = Card::default().cuts;
    assert_eq!(parse(&["cuts.min_b_jets=1.0"]).cuts, Cuts { min_jet_pt: 30.0, min_b_jets: 1, ..paper });
    assert_eq!(parse(&["cuts=paper"]).cuts, paper);
    assert_eq!(parse(&["cuts=\"none\"", "cuts.min_b_jets=1"]).cuts, Cuts { min_b_jets: 1, ..Cuts::NONE });
    let m_jj = |card: Card| card.histograms.into_iter().find(|b| b.observable == Observable::MassJJ).map(|b| b.binning);
    assert_eq!(m_jj(parse(&["histograms.m_jj.min=70"])), Some(Binning::Uniform { bins: 5, min: 70.0, max: 90.0 }));
    assert_eq!(m_jj(parse(&["histograms.m_jj.edges=[1,2]"])), Some(Binning::Edges(vec![1.0, 2.0])));
    assert_eq!(m_jj(parse(&["histograms.m_jj=false"])), None);
    assert_eq!(booked(&parse(&["histograms=none", "histograms.m_bb={}", "histograms.pt_j1=true"])), ["pt_j1", "m_bb"]);
    assert!(booked(&parse(&["histograms.pt_j1.bins=3"])).contains(&"pt_j1"));
}

#[test]
fn other_processes_get_cuts_and_histograms_that_apply() {
    let dijet = with(&[DIJET]);
    assert_eq!((dijet.cuts, booked(&dijet)), (Cuts::NONE, vec!["cos_thrust", "one_minus_thrust"]));
    let hadronic = with(&["process=e+ e- > u d~ s c~ b b~"]);
    assert_eq!((hadronic.cuts.min_light_jets, hadronic.cuts.min_missing_pt), (4, 0.0));
    let dileptonic = with(&["process=e+ e- > mu+ vm ta- vt~ b b~"]);
    assert_eq!((dileptonic.cuts.min_light_jets, dileptonic.cuts.min_missing_pt), (0, 20.0));
    assert_eq!(booked(&dileptonic).join(" "), "pt_b1 pt_bb m_b_lepton pt_lepton pt_miss m_bb m_ww");
}

#[test]
fn the_validation_cards_have_the_reference_cuts() {
    let a = parse(include_str!("../../validation/cards/lo-a.toml"), &[]).unwrap();
    let b = parse(include_str!("../../validation/cards/lo-b.toml"), &[]).unwrap();
    assert_eq!((a.cuts, a.min_mbb, a.process.flavours().len()), (Cuts::NONE, 10.0, 1));
    assert_eq!((b.cuts, b.process.flavours().len()), (Card::default().cuts, 1));
}

/// The floor was measured with Pythia 8.315.
#[test]
fn the_lowest_cutoff_is_pythias() {
    assert_relative_eq!(validate::lowest_cutoff(0.118), 0.160, epsilon = 5e-4);
    assert!(parse("", &["matching.cutoff=0.1604"]).is_ok());
}

#[test]
fn each_fault_in_a_file_is_named_with_its_place() {
    for (text, expected) in [
        ("\n[matching]\ncutof = 1", "3:1: unknown key `matching.cutof`; did you mean `matching.cutoff`?"),
        ("[matchng]\ncutoff = 1", "2:1: unknown key `matchng.cutoff`; did you mean `matching.cutoff`?"),
        ("beta_h = 1", "1:1: unknown key `beta_h`; did you mean `matching.beta_h`?"),
        ("cutof = 1", "1:1: unknown key `cutof`; did you mean `matching.cutoff`?"),
        ("SQRT_S = 1", "1:1: unknown key `SQRT_S`; did you mean `sqrt_s`?"),
        ("[matching]\nsqrt_s = 1", "2:1: unknown key `matching.sqrt_s`; did you mean `sqrt_s`? In a file it must"),
        ("[detector]", "1:2: unknown key `detector`; `resomatch card` prints every key"),
        ("histograms.sphericity.bins = 3", "1:23: unknown key `histograms.sphericity.bins`; the observables are `pt"),
        ("masses = 3", "1:1: `masses` is a table; set a key inside it, such as `masses.top`"),
        (
            "new = 1\nversion = 2",
            "2:1: `version` must be the number 1, the only version that this program reads, not 2",
        ),
        ("sqrt_s = 365 GeV", "1:10: `sqrt_s = 365 GeV` is not valid TOML"),
        ("sqrt_s = 1\nsqrt_s = 2", "2:1: `sqrt_s = 2` is not valid TOML: duplicate key"),
        ("sqrt_s = 99999999999999999999999999999999999999999", "1:1: `sqrt_s` cannot be read"),
        ("sqrt_s = '365'", "1:1: `sqrt_s` must be a number of GeV above 0 and at most 1e6, not \"365\""),
        ("cuts = 'none'\n[cuts]", "2:2: `cuts` is given twice; keep the table, and say `preset = ...` inside it"),
        ("[sqrt_s]", "1:2: `sqrt_s` must be a number"),
        ("min_mbb = 400", "1:1: `min_mbb` = 400 must be below `sqrt_s` = 365"),
        ("[histograms.m_jj]\nbins = 2\nedges = [1, 2]", "3:1: `histograms.m_jj.edges` cannot be given together with"),
    ] {
        let message = parse(text, &[]).unwrap_err().to_string();
        assert!(message.starts_with(&format!("run.toml:{expected}")), "{message}");
    }
}

#[test]
fn another_programs_key_gets_the_key_or_flag_to_use() {
    for (text, expected) in [
        ("ebeam1 = 182.5", "set `sqrt_s` to twice the energy of a beam"),
        (
            "182.5 = ebeam1 ! beam 1 total energy in GeV",
            "`ebeam1` is from another program's card; set `sqrt_s` to twice",
        ),
        ("nevents = 1000", "use the option `events`"),
        ("set nevents 1000", "use the option `events`"),
        ("[run]\niseed = 3", "use the option `seed`"),
        ("Beams:eCM = 365.", "use `sqrt_s`"),
        ("EVENTS: 10k", "use the option `events`"),
        ("[masses]\nb = 4.8", "the b is massless here"),
        ("[masses]\nt = 172.5", "use `masses.top`"),
        ("[masses]\nx = 1", "`resomatch card` prints every key"),
        ("sqrt_s = 365 GeV", "write `sqrt_s = 365`"),
    ] {
        let message = parse(text, &[]).unwrap_err().to_string();
        assert!(message.contains(expected), "{text}: {message}");
    }
}

#[test]
fn an_energy_may_have_a_unit_and_nothing_else_may() {
    let with_units = with(&["sqrt_s=0.5TeV", "widths.higgs=4.07 MeV", "cuts.min_m_ww=130 gev"]);
    assert_eq!(with_units, with(&["sqrt_s=500"]));
    assert!(parse("", &["matching.alpha=2 GeV"]).is_err());
    assert!(parse("", &["matching.cutoff=0,7"]).unwrap_err().to_string().ends_with("write 0.7, without quotes"));
}

#[test]
fn a_character_that_only_looks_right_is_pointed_out() {
    for (text, code) in [("sqrt_s =\u{a0}365", "U+00A0"), ("cuts = \u{201c}none\u{201d}", "U+201C")] {
        let message = parse(text, &[]).unwrap_err().to_string();
        assert!(message.ends_with(&format!("retype the character {code}")), "{message}");
    }
}

#[test]
fn each_impossible_value_is_refused_with_its_key() {
    for (overrides, expected) in [
        (&["sqrt_s"][..], "`sqrt_s` has no `=`"),
        (&["sqrts=1"], "unknown key `sqrts`; did you mean `sqrt_s`?"),
        (&["sqrt_s=-365"], "`sqrt_s` must be a number of GeV above 0 and at most 1e6, not -365"),
        (&["sqrt_s=NaN"], "`sqrt_s` must be a number of GeV above 0 and at most 1e6, not nan"),
        (&["sqrt_s=inf"], "`sqrt_s` must be"),
        (&["sqrt_s="], "`sqrt_s` must be"),
        (&["cuts={ min_jet_pt"], "the value of `cuts` is not TOML"),
        (&["process=3"], "`process` must be a short string"),
        (&[&format!("process={}", "d ".repeat(300))], "`process` must be a short string"),
        (&["process=e+ e- > d"], "`process` is refused: the process breaks charge conservation"),
        (&["cuts=papr"], "`cuts` must be \"paper\" or \"ee\" or \"none\", not \"papr\"; did you mean `paper`?"),
        (&["mu_r=mt"], "`mu_r` must be \"top_mass\" or a number of GeV"),
        (&["mu_r=0.5"], "alpha_s exceeds 1 at half of `mu_r` = 0.5"),
        (&["min_mbb=0"], "`min_mbb` must be above 0"),
        (&["min_mbb=-1"], "`min_mbb` must be a finite number, 0 or more"),
        (&["widths.top=0"], "`widths.top` must be a number of GeV above 0"),
        (&["masses.top=1"], "`widths.top` = 1.3448 must be below `masses.top` = 1"),
        (&["masses.w=95"], "`masses.w` must give a pole mass below that of `masses.z`"),
        (&["couplings.alpha_s_mz=1.18"], "`couplings.alpha_s_mz` must be a number above 0 and below 1"),
        (&["matching.beta_h=1.1"], "`matching.beta_h` must be a number from 0 to 1, not 1.1"),
        (&["matching.alpha=0"], "`matching.alpha` must be a finite number above 0"),
        (&["matching.cutoff=0.1"], "`matching.cutoff` = 0.1 is below Pythia's floor, 0.1604 GeV"),
        (&["matching.damping=step", "matching.alpha=4"], "`matching.alpha` has no effect on a step"),
        (&["matching.starting_scale=0.4"], "`matching.cutoff` = 0.5 must be below `matching.starting_scale` = 0.4"),
        (&["cuts.min_jet_pt=0"], "`cuts.min_jet_pt` must be a number of GeV above 0"),
        (&["cuts.min_b_jets=1.5"], "`cuts.min_b_jets` must be a whole number from 0 to 100, not 1.5"),
        (&[DIJET, "cuts.min_missing_pt=5"], "`cuts.min_missing_pt` needs a neutrino, unlike `e+ e- > d d~`"),
        (&[DIJET, "histograms.m_top_lep=true"], "`histograms.m_top_lep` needs a top that decays to a lepton, unlike"),
        (&["histograms.m_jj=3"], "`histograms.m_jj` must be true, false or a table"),
        (&["histograms.m_jj.bins=1e9"], "`histograms.m_jj.bins` must be a whole number from 1 to 10000"),
        (&["histograms.m_jj.edges=[2,1]"], "`histograms.m_jj.edges` must be a list of 2 to 10001 rising numbers"),
        (
            &["histograms.m_jj.min=200"],
            "`histograms.m_jj` has no room for its bins from `min` = 200.0 to `max` = 100.0",
        ),
    ] {
        let message = parse("", overrides).unwrap_err().to_string();
        assert!(message.starts_with(&format!("the option `set`: {expected}")), "{message}");
    }
}

#[test]
fn each_doubtful_card_gets_its_warning() {
    for (overrides, expected) in [
        (&["sqrt_s=345"][..], "fixed order lacks the threshold effects"),
        (&["masses.top=170"], "`widths.top` is still the value for a top of 173 GeV"),
        (&["masses.higgs=170"], "with `masses.higgs` = 170 the Standard Model has about 3."),
        (&["masses.higgs=125.25"], "`widths.higgs` is still the value"),
        (&["widths.top=0.13448"], "`widths.top` = 0.13448 does not fit the masses"),
        (&["widths.w=4"], "`widths.w` = 4 does not fit"),
        (&[DIJET, "masses.z=100"], "`widths.z` is still the value"),
        (&[DIJET, "cuts=paper"], "the paper's cuts are made for top pairs"),
        (&["cuts=none", "cuts.min_jet_pt=30"], "no jet is required"),
        (&["sqrt_s=160"], "no event can pass the `cuts`: they need 170 GeV"),
    ] {
        let warnings = with(overrides).warnings();
        assert!(matches!(&warnings[..], [only] if only.contains(expected)), "{warnings:?}");
    }
    for overrides in [
        &["sqrt_s=250"][..],
        &[DIJET, "sqrt_s=345"],
        &["masses.top=170", "widths.top=1.27"],
        &["masses.higgs=170", "widths.higgs=0.38"],
        &["widths.top=1.4915", "widths.w=2.0476", "masses.w=80.369"],
    ] {
        assert_eq!(with(overrides).warnings(), Vec::<String>::new());
    }
}

#[test]
fn a_damaged_card_is_refused_with_a_place_or_reads_back() {
    let pieces = ["", "-", "9", "e9", "nan", ".", "\"", "[", "]", "{", "=", "\n", "#", "\u{e9}", "\0"];
    let text = with(&["cuts.min_jet_pt=25", "histograms.m_jj.edges=[1,2]", "histograms.m_bb=true"]).to_string();
    let bare: String = text.lines().flat_map(|line| [line.split('#').next().unwrap().trim(), "\n"]).collect();
    let mut rng = stream(1, "damaged cards", 0);
    let mut refused = 0;
    for _ in 0..500 {
        let mut damaged = bare.clone();
        let at = rng.random_range(0..bare.len());
        damaged.replace_range(at..at + rng.random_range(0..2), pieces.choose(&mut rng).unwrap());
        match parse(&damaged, &[]) {
            Ok(card) => assert_eq!(parse(&card.to_string(), &[]).unwrap(), card),
            Err(error) => {
                assert!(error.to_string().starts_with("run.toml:"), "{error}");
                refused += 1;
            }
        }
    }
    assert!((100..490).contains(&refused), "{refused}");
}
