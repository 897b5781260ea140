//! Events on their way to Pythia and back, in the binary form that `driver.py` reads and writes.

use std::io::{self, Read};

use rand::RngCore;

use crate::event::Event;
use crate::event::hepmc::Entry;
use crate::kinematics::{FourVector, Splitting};
use crate::numeric::random::stream;

/// Pythia's generator is a table of this many numbers of this many bits (Marsaglia, Zaman and Tsang 1990).
const TABLE: (usize, u32) = (97, 48);

/// Hard events that are showered with one stream of random numbers.
pub(crate) struct Batch<'a> {
    pub(crate) events: &'a [Event],
    /// The events that came before these.
    pub(crate) before: u64,
    pub(crate) seed: u64,
    /// When emissions are recorded: the PDG codes of the radiator and recoiler whose first one is not vetoed.
    pub(crate) keep: Option<[i32; 2]>,
}

impl Batch<'_> {
    pub(super) fn place(&self) -> String {
        format!("events {} to {}", self.before + 1, self.before + self.events.len() as u64)
    }

    /// The whole state of Pythia's generator. It has only 9e8 seeds, which the batches of a large run would repeat.
    ///
    /// The first event enters, so that two files that are showered with the same seed share no random numbers.
    fn random_table(&self) -> impl Iterator<Item = f64> {
        let first = self.events.iter().take(1).flat_map(|event| &event.particles);
        let mark = first.fold(0, |mark: u64, particle| mark.rotate_left(7) ^ particle.momentum.x.to_bits());
        let mut rng = stream(self.seed, &format!("Pythia {mark}"), self.before);
        let (size, bits) = TABLE;
        (0..size).map(move |_| (rng.next_u64() >> (u64::BITS - bits)) as f64 / (1u64 << bits) as f64)
    }

    pub(super) fn encode(&self) -> Vec<u8> {
        let integer = |value: usize| i32::try_from(value).unwrap_or(i32::MAX);
        let particles = || self.events.iter().flat_map(|event| &event.particles);
        let [radiator, recoiler] = self.keep.unwrap_or_default();
        let head = [integer(self.events.len()), integer(particles().count()), radiator, recoiler];
        let mut bytes: Vec<u8> = head.into_iter().flat_map(i32::to_ne_bytes).collect();
        bytes.extend(self.random_table().flat_map(f64::to_ne_bytes));
        for event in self.events {
            bytes.extend(integer(event.particles.len()).to_ne_bytes());
            bytes.extend(event.scale.to_ne_bytes());
        }
        for p in particles() {
            let integers = [p.pdg, p.status, integer(p.mothers[0]), integer(p.mothers[1]), p.colours[0], p.colours[1]];
            bytes.extend(integers.map(i32::to_ne_bytes).as_flattened());
            let FourVector { e, x, y, z } = p.momentum;
            bytes.extend(
                [x, y, z, e, p.mass, p.lifetime, p.spin, p.scale.unwrap_or(-1.0)].map(f64::to_ne_bytes).as_flattened(),
            );
        }
        bytes
    }
}

/// A branching as Pythia made it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Emission {
    /// The event's place in the batch.
    pub(crate) event: usize,
    /// The PDG codes of radiator and recoiler.
    pub(crate) end: [i32; 2],
    /// Pythia's own value of its evolution variable, in GeV.
    pub(crate) pt: f64,
    pub(crate) momenta: Splitting<f64>,
}

/// What Pythia made of a batch.
pub(crate) struct Showered {
    /// For each event of the batch, its part of `entries`; nothing if Pythia gave up on it.
    parts: Vec<Option<std::ops::Range<usize>>>,
    entries: Vec<Entry>,
    pub(crate) emissions: Vec<Emission>,
}

fn ensure(holds: bool) -> io::Result<()> {
    if holds { Ok(()) } else { Err(io::ErrorKind::InvalidData.into()) }
}

/// A length in bytes, and that many bytes of numbers.
fn block<T, const N: usize>(input: &mut impl Read, number: impl Fn([u8; N]) -> T) -> io::Result<Vec<T>> {
    let mut length = [0; 8];
    input.read_exact(&mut length)?;
    let (length, mut bytes) = (u64::from_ne_bytes(length), Vec::new());
    if input.take(length).read_to_end(&mut bytes)? as u64 != length {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    Ok(bytes.as_chunks().0.iter().copied().map(number).collect())
}

#[expect(clippy::cast_possible_truncation, reason = "the driver has made these doubles from 32-bit integers")]
fn whole(number: f64) -> i32 {
    number as i32
}

impl Showered {
    pub(super) fn read(input: &mut impl Read, events: usize) -> io::Result<Self> {
        let place = |number: f64| match usize::try_from(whole(number)) {
            Ok(number) if (1..=events).contains(&number) => Ok(number - 1),
            _ => Err(io::Error::from(io::ErrorKind::InvalidData)),
        };
        let (numbers, offsets) = (block(input, f64::from_ne_bytes)?, block(input, usize::from_ne_bytes)?);
        let integers: Vec<_> = (0..6).map(|_| block(input, i32::from_ne_bytes)).collect::<Result<_, _>>()?;
        let reals: Vec<_> = (0..5).map(|_| block(input, f64::from_ne_bytes)).collect::<Result<_, _>>()?;
        let places: Vec<_> = (0..4).map(|_| block(input, f64::from_ne_bytes)).collect::<Result<_, _>>()?;
        let size = offsets.last().copied().unwrap_or_default();
        ensure(integers.iter().map(Vec::len).chain(reals.iter().map(Vec::len)).all(|length| length == size))?;
        ensure(offsets.len() == numbers.len() + 1 && offsets.is_sorted() && numbers.is_sorted_by(|a, b| a < b))?;

        let mut parts = vec![None; events];
        for (&number, ends) in numbers.iter().zip(offsets.windows(2)) {
            parts[place(number)?] = Some(ends[0]..ends[1]);
        }
        let entry = |i: usize| Entry {
            pdg: integers[0][i],
            status: integers[1][i],
            mothers: [integers[2][i], integers[3][i]].map(|mother| mother.try_into().unwrap_or(0)),
            colours: [integers[4][i], integers[5][i]],
            momentum: FourVector::new(reals[0][i], reals[1][i], reals[2][i], reals[3][i]),
            mass: reals[4][i],
            position: std::array::from_fn(|axis| places[axis].get(i).copied().unwrap_or_default()),
        };
        let emission = |row: &[f64; 16]| {
            let [radiator, gluon, recoiler] =
                [4, 8, 12].map(|i| FourVector::new(row[i], row[i + 1], row[i + 2], row[i + 3]));
            let momenta = Splitting { radiator, gluon, recoiler };
            Ok(Emission { event: place(row[0])?, end: [whole(row[1]), whole(row[2])], pt: row[3], momenta })
        };
        let emissions =
            block(input, f64::from_ne_bytes)?.as_chunks().0.iter().map(emission).collect::<io::Result<_>>()?;
        Ok(Self { parts, entries: (0..size).map(entry).collect(), emissions })
    }

    /// For each event of the batch, Pythia's record; nothing if the event was lost.
    pub(crate) fn records(&self) -> impl Iterator<Item = Option<&[Entry]>> {
        self.parts.iter().map(|part| part.clone().map(|part| &self.entries[part]))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::event::Particle;

    #[test]
    fn other_seeds_batches_and_files_share_no_random_numbers() {
        let table = |(seed, before, x)| {
            let particles = vec![Particle::new(21, 1, FourVector::new(x, x, 0.0, 0.0))];
            let events = [Event { particles, ..Event::default() }];
            Batch { events: &events, before, seed, keep: None }.random_table().map(f64::to_bits).collect::<Vec<_>>()
        };
        let keys = [(1, 0, 1.0), (2, 0, 1.0), (1, 250, 1.0), (1, 0, 2.0), (1, 0, 1.0)];
        assert_eq!(keys.into_iter().flat_map(table).collect::<HashSet<_>>().len(), 4 * TABLE.0);
    }
}
