//! Keys of MadGraph's, Whizard's, Sherpa's and Pythia's cards, and of things that this program fixes: what to use instead.

const MASSLESS: &str = "all fermions but the top are massless here, and have no width and no Yukawa coupling";

/// In lower case, and without a table before them.
const ADVICE: [(&[&str], &str); 33] = [
    (
        &["ebeam", "ebeam1", "ebeam2", "beam_energies", "beam_energy", "beam_energy_1", "beam_energy_2", "ea", "eb"],
        "set `sqrt_s` to twice the energy of a beam",
    ),
    (&["ecm", "ecms", "energy", "roots", "cme"], "use `sqrt_s`"),
    (&["nevents", "n_events", "events", "numevts", "numberofevents"], "use the option `events`"),
    (&["iseed", "seed", "random_seed"], "use the option `seed`"),
    (&["order", "nlo"], "use the option `order`"),
    (&["req_acc", "precision", "accuracy"], "use the option `precision`"),
    (&["out", "output", "sample", "run_tag", "event_output"], "use the option `out`"),
    (&["threads", "nb_core", "cores"], "use the option `threads`"),
    (&["generate", "processes", "lpp1", "lpp2", "ida", "idb"], "`process` names the beams and the final state"),
    (
        &["polbeam1", "polbeam2", "polarisation", "polarization", "beam_polarizations", "beams_pol_fraction"],
        "use `beams.electron_polarisation` and `beams.positron_polarisation`, from -1 to 1",
    ),
    (&["isr", "pdlabel", "pdf_library", "isr_handler"], "use `beams.isr`"),
    (&["gaussian_spread1", "gaussian_spread2", "energy_spread", "bes"], "use `beams.spread`"),
    (
        &["beamstrahlung", "circe1", "circe2", "circe2_file"],
        "the beams have ISR and a Gaussian spread, but no beamstrahlung",
    ),
    (
        &["scale", "mur", "mur_ref_fixed", "fixed_ren_scale", "dynamical_scale_choice"],
        "use `mu_r`, which is a fixed scale",
    ),
    (&["mt", "mtop", "m_t", "m_top", "top_mass"], "use `masses.top`"),
    (&["mh", "m_h", "higgs_mass"], "use `masses.higgs`"),
    (&["mw", "m_w"], "use `masses.w`"),
    (&["mz", "m_z"], "use `masses.z`"),
    (&["wt", "wtop", "top_width"], "use `widths.top`"),
    (&["wh"], "use `widths.higgs`"),
    (&["ww"], "use `widths.w`"),
    (&["wz"], "use `widths.z`"),
    (
        &["gf", "g_f", "aewm1", "alpha_em", "alpha_qed", "sin2w", "sw2"],
        "the electroweak couplings follow from `couplings.g_mu` and the masses",
    ),
    (&["as", "alphas", "alpha_s", "alphasvalue"], "use `couplings.alpha_s_mz`"),
    (&["mb", "mc", "ms", "mta", "mtau", "mmu", "me", "ymb", "ymtau", "m_b"], MASSLESS),
    (&["ckm", "cabi", "vtb"], "the CKM matrix is 1 here"),
    (&["ptj", "ptb"], "use `cuts.min_jet_pt`"),
    (&["etaj", "etab"], "use `cuts.max_jet_eta`"),
    (&["ptl"], "use `cuts.min_lepton_pt`"),
    (&["etal"], "use `cuts.max_lepton_eta`"),
    (&["misset"], "use `cuts.min_missing_pt`"),
    (&["drjl", "drbl"], "use `cuts.min_jet_lepton_distance`"),
    (&["mmbb"], "use `min_mbb`"),
];

const LIGHT_FERMIONS: [&str; 22] = [
    "b", "bottom", "5", "c", "charm", "4", "s", "strange", "u", "up", "d", "down", "e", "electron", "11", "mu", "muon",
    "13", "ta", "tau", "15", "neutrino",
];
const RESONANCES: [(&str, [&str; 2]); 4] =
    [("top", ["t", "6"]), ("higgs", ["h", "25"]), ("w", ["w+", "24"]), ("z", ["z0", "23"])];

/// For a key with its tables.
pub(super) fn advice(key: &str) -> Option<String> {
    let key = key.to_lowercase();
    let last = key.rsplit(['.', ':']).next()?;
    if let Some((table @ ("masses" | "widths"), particle)) = key.split_once('.') {
        if let Some((name, _)) = RESONANCES.iter().find(|(_, others)| others.contains(&particle)) {
            return Some(format!("use `{table}.{name}`"));
        }
        if LIGHT_FERMIONS.contains(&particle) {
            return Some(format!("the {particle} is massless here, as are all fermions but the top"));
        }
    }
    ADVICE.iter().find(|(keys, _)| keys.contains(&last)).map(|(_, advice)| (*advice).into())
}

/// For a line that is not TOML: the key in it that is another program's, with the advice. MadGraph has it after the value.
pub(super) fn in_line(line: &str) -> Option<(&str, String)> {
    let line = line.split(['#', '!']).next()?.trim();
    let (first, last) = (line.split(['=', ' ', '\t']).next()?.trim_end_matches(':'), line.rsplit(['=', ' ']).next()?);
    let after_value =
        line.split_once('=').filter(|(value, _)| value.trim().parse::<f64>().is_ok() || last == "run_tag");
    let key = match first {
        "set" => line.split_whitespace().nth(1)?,
        _ if after_value.is_some() => last,
        _ => first,
    };
    Some((key, advice(key)?))
}
