//! The library's interface, against other programs' numbers and against the commands.

mod common;

use approx::assert_relative_eq;
use common::resomatch;
use resomatch::{
    AlphaFrom, Amplitudes, AnalyseOptions, Analysis, Card, Claims, Cut, Damping, DipoleEnd, ErrorKind, EventFile,
    GenerateOptions, Generator, IntegrateOptions, Order, Proofs, Reconstructed, Resonance, ShowerModel, ShowerPreset,
    Unresolved, Verdict,
};
use serde_json::Value;

const DIJET: &str = "process=e+ e- > d d~";
const EVENTS: &str = "tests/samples/0.1.0/events.lhe";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn command(arguments: &[&str]) -> Value {
    let run = resomatch(arguments.iter().copied().chain(["--json"]));
    assert_eq!(run.status, Some(0), "{}", run.errors);
    run.json()
}

fn first_point(file: &str) -> (Vec<[f64; 4]>, Value) {
    let point = serde_json::from_str::<Value>(file).unwrap()["points"][0].clone();
    (serde_json::from_value(point["momenta"].clone()).unwrap(), point)
}

#[test]
fn amplitudes_are_madgraphs_summed_over_two_flavours_of_jets() {
    let (mut amplitudes, alpha_s) = (Amplitudes::new(&Card::default()), 0.118);
    let (momenta, point) = first_point(include_str!("../validation/reference/amplitudes/virtual.json"));
    assert_relative_eq!(amplitudes.born(&momenta).unwrap() / number(&point["born"]), 2.0, max_relative = 1e-9);
    let one_loop = amplitudes.one_loop(&momenta, 173.0).unwrap();
    for (value, key) in
        [(one_loop.finite, "finite"), (one_loop.single_pole, "single_pole"), (one_loop.double_pole, "double_pole")]
    {
        assert_relative_eq!(alpha_s * value / number(&point[key]), 2.0, max_relative = 1e-7);
    }
    let (momenta, point) = first_point(include_str!("../validation/reference/amplitudes/real.json"));
    assert_relative_eq!(
        alpha_s * amplitudes.real(&momenta).unwrap() / number(&point["born"]),
        2.0,
        max_relative = 1e-9
    );
}

#[test]
fn leptons_radiate_no_gluon() {
    let mut amplitudes = Amplitudes::new(&Card::new(&["process=e+ e- > mu+ mu-"]).unwrap());
    let beams = [[6.0, 0.0, 0.0, 6.0], [6.0, 0.0, 0.0, -6.0]];
    let outgoing = [[5.0, 3.0, 4.0, 0.0], [3.0, -3.0, 0.0, 0.0], [4.0, 0.0, -4.0, 0.0]];
    assert_relative_eq!(amplitudes.real(&[&beams[..], &outgoing].concat()).unwrap(), 0.0);
}

#[test]
fn a_cross_section_is_that_of_the_command() {
    let card = Card::load("tests/samples/0.1.0/card.toml", &[DIJET, "cuts=none", "histograms=none"]).unwrap();
    let result = card.cross_section(Order::Nlo, 0.02, 5).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, card.to_string()).unwrap();
    let json = command(&["integrate", file.path().to_str().unwrap(), "--order=nlo", "--precision=0.02", "--seed=5"]);
    assert_eq!([&json["sigma_fb"], &json["error_fb"]], [result.sigma_fb, result.error_fb]);
    assert_eq!([&json["points"], &json["not_finite"]], [result.points, result.not_finite]);
    assert!(Card::new(&["sqrt_s=346"]).unwrap().warnings()[0].contains("threshold"));
}

#[test]
fn a_dipole_end_is_that_of_the_command() {
    for (model, name) in [(ShowerModel::Pythia, "pythia"), (ShowerModel::Paper, "paper")] {
        let end = DipoleEnd::new(model, 0.7, 1500.0, 173.0, 171.0).unwrap();
        let flags = "dipole --cutoff 0.7 --m-dip 1500 --m-rad 173 --m-rec 171 --y 0.1 --zbar 0.2 --model";
        let json = command(&flags.split(' ').chain([name]).collect::<Vec<_>>());
        let point = end.emission(0.1, 0.2).unwrap();
        for (key, value) in [
            ("emission_integral", end.emission_integral()),
            ("y_max", end.y_max()),
            ("z_ps", point.z_ps),
            ("one_minus_z_ps", point.one_minus_z_ps),
            ("pt2", point.pt2),
            ("j_var", point.j_var),
            ("j_cs", point.j_cs),
        ] {
            assert_eq!(json[key], value, "{key}");
        }
        assert!([(0.9, 0.2), (0.1, 0.99), (f64::NAN, 0.2)].iter().all(|&(y, zbar)| end.emission(y, zbar).is_none()));
    }
}

#[test]
fn an_event_file_gives_its_events_and_an_error_where_it_is_cut() {
    let file = EventFile::open(EVENTS).unwrap();
    assert_eq!(file.weight_names(), ["central", "mu_r_half", "mu_r_double"]);
    let events: Vec<_> = file.map(Result::unwrap).collect();
    let json = command(&["inspect", EVENTS]);
    assert_eq!(json["sum_weights"], events.iter().map(|event| event.weight).sum::<f64>());
    let half = events.iter().map(|event| 1e3 * event.named_weights[1] / 4.0).sum::<f64>();
    assert_relative_eq!(half, number(&json["weights"][1]["sigma_fb"]), max_relative = 1e-12);
    let positron = events[0].particles[0];
    assert_eq!((positron.pdg, positron.status, positron.momentum), (-11, -1, [182.5, 0.0, 0.0, 182.5]));

    let (cut, text) = (tempfile::NamedTempFile::new().unwrap(), std::fs::read(EVENTS).unwrap());
    std::fs::write(&cut, &text[..text.len() - 500]).unwrap();
    let read: Vec<_> = EventFile::open(&cut).unwrap().collect();
    assert!(matches!(&read[3..], [Err(error)] if error.to_string().ends_with("event 4: the file is cut short")));
}

#[test]
fn bad_arguments_are_errors_that_name_the_cause() {
    let card = Card::new(&[DIJET]).unwrap();
    let mut amplitudes = Amplitudes::new(&card);
    let momenta = |x| [[5.0, 0.0, 0.0, 5.0], [5.0, 0.0, 0.0, -5.0], [5.0, x, 0.0, 4.0], [5.0, -3.0, 0.0, -4.0]];
    let end = |cutoff, m_rad| DipoleEnd::new(ShowerModel::Pythia, cutoff, 100.0, m_rad, 80.0).err();
    for (error, cause) in [
        (Card::new(&["sqrts=1"]).err(), "unknown key `sqrts`; did you mean `sqrt_s`?"),
        (Card::load("absent.toml", &[]).err(), "cannot read absent.toml"),
        (card.cross_section(Order::Lo, f64::NAN, 1).err(), "`precision`: must be a relative error"),
        (amplitudes.born(&momenta(2.0)).err(), "`momenta`: momentum 3 is off shell"),
        (amplitudes.born(&momenta(f64::NAN)).err(), "`momenta`: momentum 3 is not finite"),
        (amplitudes.real(&momenta(3.0)).err(), "`momenta`: 4 momenta, but the process has 5 particles"),
        (amplitudes.one_loop(&momenta(3.0), 0.0).err(), "`mu`: must be a positive number"),
        (end(0.0, 0.0), "`cutoff`: must be between"),
        (end(0.5, -1.0), "`m_rad`: must be zero or between"),
        (end(0.5, 20.0), "`m_dip`: must exceed the sum"),
        (EventFile::open("Cargo.toml").err(), "Cargo.toml"),
    ] {
        let message = error.expect(cause).to_string();
        assert!(message.starts_with(cause), "{message}");
    }
}

#[test]
fn an_error_has_its_kind_and_its_place() {
    let error = Claims::parse("mine", "[[claim]]\nid = 'a'\nholds = ['1 +']").unwrap_err();
    let place = error.place().unwrap();
    assert_eq!((error.kind(), &*place.file, place.line_and_column.unwrap().0), (ErrorKind::Input, "mine", 3));
    assert_eq!(Card::load("absent.toml", &[]).unwrap_err().kind(), ErrorKind::Io(std::io::ErrorKind::NotFound));
    assert_eq!(Card::builder().sqrt_s(f64::NAN).build().unwrap_err().kind(), ErrorKind::Argument("set"));
    let error = Generator::new(&Card::default(), &GenerateOptions::new(0)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Argument("events"));
}

#[test]
fn typed_values_give_the_card_that_their_text_gives() {
    let typed = Card::builder()
        .process("e- e+ > mu- vm~ j j b b~")
        .mu_r(100.0)
        .resonance(Resonance::Higgs, 124.0, 4e-3)
        .g_mu(1.1e-5, AlphaFrom::Complex)
        .alpha_s_mz(0.12)
        .shower_model(ShowerModel::Paper)
        .cutoff(0.7)
        .damping(Damping::Smooth(4.0))
        .unresolved(Unresolved::Keep)
        .shower_preset(ShowerPreset::Detector)
        .no_cuts()
        .cut(Cut::MinBJets(1))
        .cut(Cut::MaxJetEta(f64::INFINITY))
        .histogram("m_jj", &[60.0, 80.5, 90.0]);
    let text = "process=e- e+ > mu- vm~ j j b b~;mu_r=100;masses.higgs=124;widths.higgs=0.004;couplings.g_mu=1.1e-5;\
        couplings.alpha_from=complex;couplings.alpha_s_mz=0.12;matching.model=paper;matching.cutoff=0.7;matching.alpha=4;\
        matching.unresolved=keep;shower.preset=detector;cuts=none;cuts.min_b_jets=1;cuts.max_jet_eta=inf;\
        histograms.m_jj.edges=[60, 80.5, 90]";
    let card = typed.build().unwrap();
    assert_eq!(card, Card::new(&text.split(';').collect::<Vec<_>>()).unwrap());
    assert_eq!(card.to_builder().build().unwrap(), card);
    let changed =
        card.to_builder().damping(Damping::Step).sqrt_s(500.0).histogram("m_top_lep", &[1.0, 2.0]).build().unwrap();
    assert_eq!((changed.sqrt_s(), changed.cutoff(), changed.mass(Resonance::Higgs)), (500.0, 0.7, 124.0));
}

fn pt([_, x, y, _]: [f64; 4]) -> f64 {
    (x * x + y * y).sqrt()
}

/// As `cuts.min_light_jets = 2` and `pt_j1`.
fn own_dijet_analysis() -> Analysis {
    let leading = |event: Reconstructed| Some(pt(event.jets().next()?.momentum));
    Analysis::new().cut("two jets", |event| event.jets().count() >= 2).observable(
        "own",
        "GeV",
        &[50.0, 120.0, 170.0],
        leading,
    )
}

#[test]
fn own_cuts_and_observables_give_what_the_built_in_ones_give() {
    let card = Card::builder().set(DIJET).histogram("pt_j1", &[50.0, 120.0, 170.0]);
    let mut options = IntegrateOptions::new(Order::Nlo);
    options.precision = 0.02;
    let built_in = resomatch::integrate(&card.clone().cut(Cut::MinLightJets(2)).build().unwrap(), &options).unwrap();
    options.analysis = own_dijet_analysis();
    let own = resomatch::integrate(&card.build().unwrap(), &options).unwrap();
    assert_eq!(own.cross_section(), built_in.cross_section());
    let [a, b] = [own.histograms.get("own"), built_in.histograms.get("pt_j1")].map(Option::unwrap);
    assert!(a.bins == b.bins && a.overflow == b.overflow && a.bins[0].sigma_fb[0] > 0.0);

    let folder = tempfile::tempdir().unwrap();
    let [file, sum, figures] =
        ["own.json", "sum.json", "figures"].map(|name| folder.path().join(name).display().to_string());
    own.histograms.save(&file).unwrap();
    assert!(own.histograms.save(&file).is_err() && own.histograms.save(folder.path().join("a.lhe")).is_err());
    command(&["plot", &file, "--out", &figures]);
    assert!(folder.path().join("figures/own.png").exists());
    assert!(resomatch(["merge", &file, "--out", &sum]).errors.contains("its own cut `two jets`"));

    for (name, edges) in [("cos_thrust", [0.0, 1.0]), ("a b", [0.0, 1.0]), ("a", [1.0, 0.0])] {
        options.analysis = Analysis::new().observable(name, "", &edges, |_| None);
        let error = resomatch::integrate(&Card::new(&[DIJET]).unwrap(), &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Argument("analysis"));
    }
}

#[test]
fn the_iterator_gives_the_events_that_the_command_writes() {
    let folder = tempfile::tempdir().unwrap();
    let [ours, theirs] = ["a.lhe", "b.lhe"].map(|name| folder.path().join(name).display().to_string());
    let generator = Generator::new(&Card::new(&[DIJET]).unwrap(), &GenerateOptions::new(9000)).unwrap();
    generator.write(&ours).unwrap();
    command(&["generate", "--set", DIJET, "--events", "9000", "--out", &theirs]);
    assert!(std::fs::read(&ours).unwrap() == std::fs::read(&theirs).unwrap());
    assert_eq!(generator.events().count(), 9000);
    for (made, read) in generator.events().zip(EventFile::open(&theirs).unwrap()) {
        let (made, read) = (made.unwrap(), read.unwrap());
        assert_eq!((made.process, made.particles.len()), (read.process, read.particles.len()));
        assert_relative_eq!(made.weight, read.weight, max_relative = 1e-9);
        assert_relative_eq!(made.particles[2].momentum[1], read.particles[2].momentum[1], max_relative = 1e-9);
    }

    let mut options = AnalyseOptions::default();
    options.analysis = own_dijet_analysis();
    let own = resomatch::analyse(&ours, &options).unwrap();
    let built_in = command(&["analyse", &theirs, "--set", "cuts.min_light_jets=2"]);
    assert_eq!(built_in["sigma_fb"], own.histograms.total.sigma_fb[0]);
    assert!(own.histograms.total.sigma_fb[0] < own.inclusive_sigma_fb);
}

/// This test's program does not call `init`, so it must not be started again as the prover.
#[test]
fn claims_are_decided_also_in_a_program_that_cannot_prove() {
    let claims = Claims::parse("mine", "[[claim]]\nid = 'a'\nvars = { x = '[0, 1]' }\nholds = ['x^2 > x']").unwrap();
    let derivation = resomatch::derive(claims, Proofs::Try).unwrap();
    let claim = &derivation.claims()[0];
    assert!(
        claim.verdict == Verdict::Fails && claim.method.is_none() && claim.reason.is_some() && !derivation.passed()
    );
}
