//! Squared matrix elements at many points: the trees on the lanes, and all in blocks on the pool's threads.

use rayon::prelude::*;

use crate::amplitude::points::{Point, is_plainly_physical};
use crate::amplitude::{Born, RealEmission, Stability};
use crate::api::{Amplitudes, Card, Correction, Error};
use crate::kinematics::FourVector;
use crate::model::Reaction;
use crate::numeric::{LANES, Lanes, Real};
use crate::watch;

/// The points of a block, which takes a few milliseconds.
const TREE_BLOCK: usize = 2048;
const LOOP_BLOCK: usize = 16;

/// As [`Amplitudes`], with the momenta of one point after those of another. A value that does not exist is NaN.
pub struct AmplitudeArrays {
    single: Amplitudes,
    /// For each class of flavour channels, with their number.
    borns: Vec<(Born<Lanes>, f64)>,
    reals: Vec<(RealEmission<Lanes>, f64)>,
}

fn particles(reaction: &Reaction) -> usize {
    2 + reaction.process.outgoing().len() + usize::from(reaction.gluon.is_some())
}

fn point(reaction: &Reaction, momenta: &[[f64; 4]], index: usize) -> Result<Point, Error> {
    Point::new(reaction, momenta, 0)
        .map_err(|cause| Error::argument("momenta", format!("in the point with index {index}, {cause}")))
}

/// Hands each block to `fill`, with the index of its first point. The first error in the order of the points is given.
///
/// A single block is filled on this thread, so that a small call needs no pool.
fn in_blocks<T: Send, S: Clone + Sync>(
    results: &mut [T],
    size: usize,
    tools: &S,
    fill: impl Fn(&mut S, usize, &mut [T]) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    if results.len() <= size {
        return fill(&mut tools.clone(), 0, results);
    }
    let (total, done) = (results.len() as f64, std::sync::atomic::AtomicUsize::new(0));
    let block = |tools: &mut S, (index, block): (usize, &mut [T])| {
        watch::report("points", done.fetch_add(block.len(), std::sync::atomic::Ordering::Relaxed) as f64, total);
        fill(tools, index * size, block).err()
    };
    let errors = results.par_chunks_mut(size).enumerate().map_init(|| tools.clone(), block);
    errors.find_map_first(|error| error).map_or(Ok(()), Err)
}

fn trees<S: Clone + Sync>(
    reaction: &Reaction,
    momenta: &[[f64; 4]],
    results: &mut [f64],
    tools: &S,
    square: impl Fn(&mut S, [FourVector<Lanes>; 2], &[FourVector<Lanes>]) -> Lanes + Sync,
) -> Result<(), Error> {
    let particles = particles(reaction);
    in_blocks(results, TREE_BLOCK, tools, |tools, first, block| {
        let mut lanes = vec![FourVector::<Lanes>::ZERO; particles];
        for (start, values) in (first..).step_by(LANES).zip(block.chunks_mut(LANES)) {
            // Lanes beyond the last point keep what they had, and are not read.
            for (lane, own) in momenta[start * particles..].chunks(particles).take(values.len()).enumerate() {
                if !is_plainly_physical(own) {
                    point(reaction, own, start + lane)?;
                }
                for (p, &[e, x, y, z]) in lanes.iter_mut().zip(own) {
                    p.set_lane(lane, FourVector::new(e, x, y, z));
                }
            }
            for (value, square) in values.iter_mut().zip(square(tools, [lanes[0], lanes[1]], &lanes[2..]).0) {
                *value = if square.is_finite() { square } else { f64::NAN };
            }
        }
        Ok(())
    })
}

impl AmplitudeArrays {
    /// So many trees are worked out on the caller's thread, with no pool.
    pub const FEW_TREES: usize = TREE_BLOCK;
    /// The same for loops.
    pub const FEW_LOOPS: usize = LOOP_BLOCK;

    /// As [`Amplitudes::new`].
    #[must_use]
    pub fn new(card: &Card) -> Self {
        let (classes, parameters, initial) =
            (card.0.process.classes(), &card.0.parameters, card.0.beams().initial_state());
        let classes = || classes.iter().map(|class| (class, class.multiplicity()));
        Self {
            single: Amplitudes::new(card),
            borns: classes().map(|(class, count)| (Born::new(class, parameters, initial), count)).collect(),
            reals: classes().map(|(class, count)| (RealEmission::new(class, parameters, initial), count)).collect(),
        }
    }

    /// The momenta of a point without a gluon, those of the beams included.
    #[must_use]
    pub fn particles(&self) -> usize {
        particles(&self.single.without_gluon)
    }

    /// One result for each point.
    ///
    /// # Errors
    /// If a point is not physical.
    pub fn born(&self, momenta: &[[f64; 4]], results: &mut [f64]) -> Result<(), Error> {
        trees(&self.single.without_gluon, momenta, results, &self.borns, |classes, beams, outgoing| {
            classes.iter_mut().fold(Lanes::ZERO, |sum, (born, channels)| {
                born.set_beams(beams);
                sum + born.square(outgoing) * *channels
            })
        })
    }

    /// Per alpha_s, with the gluon last in each point.
    ///
    /// # Errors
    /// If a point is not physical.
    pub fn real(&self, momenta: &[[f64; 4]], results: &mut [f64]) -> Result<(), Error> {
        trees(&self.single.with_gluon, momenta, results, &self.reals, |classes, beams, outgoing| {
            classes.iter_mut().fold(Lanes::ZERO, |sum, (real, channels)| {
                real.set_beams(beams);
                real.squares(outgoing).iter().fold(sum, |sum, &line| sum + line * *channels)
            })
        })
    }

    /// The finite part, the single pole and the double pole per alpha_s, with one scale for each point.
    ///
    /// # Errors
    /// If a point is not physical, or a scale is not positive.
    pub fn one_loop(&self, momenta: &[[f64; 4]], mu: &[f64], results: &mut [[f64; 3]]) -> Result<(), Error> {
        if let Some(mu) = mu.iter().find(|mu| !(**mu > 0.0 && mu.is_finite())) {
            return Err(Error::argument("mu", format!("must be a positive number, not {mu}")));
        }
        let (reaction, particles) = (&self.single.without_gluon, self.particles());
        in_blocks(results, LOOP_BLOCK, &self.single, |single, first, block| {
            for (index, result) in (first..).zip(block) {
                let point = point(reaction, &momenta[index * particles..][..particles], index)?;
                let values = single.one_loop_at(&point, 1.0, mu[index]);
                *result = match values.correction {
                    Some(Correction { finite, single_pole, double_pole, stability, .. })
                        if stability != Stability::Unstable && values.born.is_finite() =>
                    {
                        [finite, single_pole, double_pole]
                    }
                    _ => [f64::NAN; 3],
                };
            }
            Ok(())
        })
    }
}
