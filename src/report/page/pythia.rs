//! The part of the page that sets the paper's text beside Pythia 8.315 as it was measured.

use super::html::table;
use crate::kinematics::Origin;
use crate::report::figure::escape;
use crate::verify::ends::{CUTOFF, ENDS};
use crate::verify::pythia::{Comparison, integrals};

/// The paper's value over Pythia's, less one, in per cent.
fn excess([pythia, paper]: [f64; 2]) -> String {
    format!("{:+.0}%", 100.0 * (paper / pythia - 1.0)).replace('-', "−").replace("+0%", "none")
}

pub(super) fn differences(comparisons: &[Comparison], loss_of_jets: Option<&str>) -> String {
    let decay = |lowest| integrals(ENDS[1].masses, Origin::TopDecay, [lowest, f64::INFINITY]);
    let top = |m_dip| excess(integrals([m_dip, 173.0, 171.0], Origin::Production, [CUTOFF, f64::INFINITY]));
    let differences = [
        [
            "Top decay, Eqs. (2.15) and (2.57)".into(),
            "The b radiates against the W boson with the plain kernel.".into(),
            "Each emission is accepted with the weight (p<sub>W</sub>·p<sub>g</sub>/p<sub>t</sub>·p<sub>g</sub>)<sup>2</sup>.".into(),
            format!(
                "The printed density is off by {} in all, which is {:.2} α<sub>s</sub> for each top; by {} above p<sub>T</sub> = 5 GeV; and by {} above 20 GeV.",
                excess(decay(CUTOFF)),
                decay(CUTOFF)[1] - decay(CUTOFF)[0],
                excess(decay(5.0)),
                excess(decay(20.0)),
            ),
        ],
        [
            "z of a radiating top, Eqs. (2.111) and (2.114)".into(),
            "The energy share x after the top has been given its mass.".into(),
            "The share before: 1 − z = (1 − x)(Q<sup>2</sup> + m<sup>2</sup>)/Q<sup>2</sup>, the corrected Eq. (2.113).".into(),
            format!("The printed density of t t̄ is off by {} at 365 GeV, and by {} at 1500 GeV.", top(365.0), top(1500.0)),
        ],
        [
            "Gluons below the cut-off, Eqs. (2.3) and (2.29)".into(),
            "H events keep them. With the smooth damping, a third to a half of the cross section has one.".into(),
            "It applies no cut-off to the partons that it is given. Such a gluon cuts a dipole into two light ones, which \
             hardly radiate."
                .into(),
            format!(
                "Beyond NLO, but hard jets are missing. {} <code>unresolved = \"merge\"</code>, the default, removes these \
                 gluons: see <a href=\"#judge\">the judge</a>.",
                escape(loss_of_jets.unwrap_or("This run did not measure how many."))
            ),
        ],
        [
            "The boost of decay products, Eq. (2.130)".into(),
            "Any boost that takes the one momentum to the other.".into(),
            "The one that is free of rotation in the event's frame.".into(),
            "Measured against the covariant boost, for p<sub>T</sub> &gt; 20 GeV: the products of a W boson turn by 2.7° on average \
             at 365 GeV, and those of a radiating top by 23° at 1500 GeV."
                .into(),
        ],
        [
            "The external scale, Eq. (2.86)".into(),
            "It limits decay dipoles too.".into(),
            "It does so only with <code>Beams:strictLHEFscale = on</code>.".into(),
            format!(
                "None at the paper's scale, the collision energy. At 10 GeV the printed density of a W decay would be off by {}.",
                excess(integrals([80.4, 0.0, 0.0], Origin::WDecay, [CUTOFF, 10.0]))
            ),
        ],
        [
            "The b mass, section 3.2.2".into(),
            "Quarks are massless for the first branching, but need not stay so.".into(),
            "A b that is read as massless stays so. Table masses enter through g → q q̄ and the running coupling.".into(),
            "None on the first emission.".into(),
        ],
        [
            "The list of settings, section 3.2.2".into(),
            "It lacks <code>HadronLevel:Decay = off</code> and the settings that read the event file.".into(),
            "They are needed, and the method is spelled <code>readString</code>.".into(),
            "None on the first emission.".into(),
        ],
    ];
    let row = |end: &Comparison| {
        let [m_dip, m_rad, m_rec] = end.masses;
        let integrals = [end.pythia, end.paper].map(|integral| format!("{integral:.4}"));
        let [pythia, paper] = integrals;
        [
            escape(&end.name),
            format!("{m_dip}, {m_rad}, {m_rec}"),
            end.measured.to_string(),
            pythia,
            paper,
            excess([end.pythia, end.paper]),
        ]
    };
    format!(
        "<p>These are not misprints: the text is consistent, but Pythia 8.315 was measured to do something else. They concern \
         the printed text; the authors' program was not tested. <code>model = \"pythia\"</code>, the default, follows the \
         measurement, and <code>model = \"paper\"</code> the text.</p>{}\
         <p>The integral of dP/α<sub>s</sub> over the first emission, above a cut-off of {CUTOFF} GeV. The measured values are \
         stored with the program. <a href=\"#shower\">Pythia at run time</a> measures anew.</p>{}",
        table(["Where", "The paper", "Pythia", "Size of the difference"], differences),
        table(
            [
                "End",
                "Masses of dipole, radiator, recoiler [GeV]",
                "Measured",
                "Model pythia",
                "Model paper",
                "Paper against Pythia"
            ],
            comparisons.iter().map(row)
        ),
    )
}
