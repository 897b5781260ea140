//! What a run has evaluated.

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub(crate) points: u64,
    pub(crate) loops: u64,
    /// Points whose weight was infinite or not a number, or whose loop stayed unstable. They count as zero.
    pub(crate) not_finite: u64,
}

impl std::ops::AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.points += other.points;
        self.loops += other.loops;
        self.not_finite += other.not_finite;
    }
}
