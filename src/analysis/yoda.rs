//! Histograms in the text format of YODA 2, as the estimates that Rivet writes at the end of a run.

use std::fmt::Write as _;

use super::histograms::{Bin, Histograms};
use crate::version::BUILD;

impl Histograms {
    /// Each histogram in fb per unit of its observable, and the total in fb, for each weight.
    ///
    /// Underflow and overflow have no width, so they are in fb.
    pub(crate) fn to_yoda(&self) -> String {
        let mut text = String::new();
        for (index, weight) in self.weights.iter().enumerate() {
            let suffix = if index == 0 { String::new() } else { format!("[{weight}]") };
            let mut object = |dimension: u8, name: &str, labels: &str, edges: &str, rows: String| {
                let _ = write!(
                    text,
                    "BEGIN YODA_ESTIMATE{dimension}D_V3 /RESOMATCH/{name}{suffix}\nPath: /RESOMATCH/{name}{suffix}\n\
                     Title: {name}\nType: Estimate{dimension}D\nProgram: \"resomatch {BUILD}\"\n{labels}---\n{edges}ErrorLabels: [\"stats\"]\n\
                     # value\terrDn(1)\terrUp(1)\n{rows}END YODA_ESTIMATE{dimension}D_V3\n\n"
                );
            };
            let row = |bin: &Bin, width: f64| {
                let (value, error) = (bin.sigma_fb[index] / width, bin.error_fb[index] / width);
                format!("{value:e}\t{:e}\t{error:e}\n", -error)
            };
            object(0, "sigma", "YLabel: fb\n", "", row(&self.total, 1.0));
            for histogram in &self.observables {
                let labels = match histogram.unit.as_str() {
                    "" => "YLabel: fb\n".into(),
                    unit => format!("XLabel: {unit}\nYLabel: fb/{unit}\n"),
                };
                let edges: Vec<_> = histogram.edges.iter().map(|edge| format!("{edge:e}")).collect();
                let widths =
                    [1.0].into_iter().chain(histogram.edges.windows(2).map(|bin| bin[1] - bin[0])).chain([1.0]);
                let rows = histogram.all_bins().zip(widths).map(|(bin, width)| row(bin, width)).collect();
                object(1, &histogram.name, &labels, &format!("Edges(A1): [{}]\n", edges.join(", ")), rows);
            }
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Binning, Booking, Observable, Observation, Tally};

    #[test]
    fn a_bin_is_divided_by_its_width_and_each_weight_has_its_own_path() {
        let booking = Booking { observable: Observable::MassJJ, binning: Binning::Edges(vec![0.0, 4.0, 5.0]) };
        let mut tally = Tally::new(&[booking], &crate::analysis::Custom::default(), &["central", "half"]);
        tally.fill(&Observation::with_all(1.0), &[8.0, 12.0]);
        tally.end_point();
        let text = tally.estimate(1).to_yoda();
        let object = |path: &str| text.split("\n\n").find(|object| object.contains(&format!(" {path}\n"))).unwrap();
        assert!(object("/RESOMATCH/sigma").contains("\n8e0\t-8e0\t8e0\n"));
        assert!(object("/RESOMATCH/m_jj").contains("[0e0, 4e0, 5e0]"));
        assert!(object("/RESOMATCH/m_jj[half]").contains("errUp(1)\n0e0\t-0e0\t0e0\n3e0\t-3e0\t3e0\n0e0"));
    }
}
