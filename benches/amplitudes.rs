//! The time of the Born, the real and the virtual matrix element of the paper's process, on one core, and the
//! core's peak rate of arithmetic.

use criterion::{Criterion, Throughput};
use resomatch::bench::amplitudes::{PEAK_OPERATIONS, POINTS_PER_CALL, Workload, peak_arithmetic};
use resomatch::python::{self, AmplitudeArrays, Watch};
use resomatch::{Card, Error, GenerateOptions, Generator, Order};

const PROCESS: &str = "e+ e- > mu+ vm d u~ b b~";
/// As in `python_borns.py`.
const ARRAY_POINTS: usize = 100_000;

/// Each call works out the Borns of an array of LO events, on one thread.
fn array_of_borns() -> Result<impl FnMut() -> Result<Option<()>, Error>, Error> {
    let (card, mut options) = (Card::builder().process(PROCESS).build()?, GenerateOptions::new(ARRAY_POINTS as u64));
    options.order = Order::Lo;
    let mut momenta = Vec::new();
    for event in Generator::new(&card, &options)?.events() {
        let external = event?.particles.into_iter().filter(|particle| particle.status != 2);
        momenta.extend(external.map(|particle| particle.momentum));
    }
    let (amplitudes, mut borns) = (AmplitudeArrays::new(&card), vec![0.0; ARRAY_POINTS]);
    Ok(move || python::run(&Watch::default(), 1, || amplitudes.born(&momenta, &mut borns)))
}

fn main() {
    let workload = Workload::new(PROCESS, 365.0, 1).expect("the process is supported");
    println!("additions and multiplications a point, Born and real: {:?}", workload.arithmetic());
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("amplitudes");

    group.throughput(Throughput::Elements(POINTS_PER_CALL as u64));
    let (mut born, mut real) = (workload.born(), workload.real());
    group.bench_function("born", |bencher| bencher.iter(&mut born));
    group.bench_function("real", |bencher| bencher.iter(&mut real));

    group.throughput(Throughput::Elements(ARRAY_POINTS as u64));
    let mut borns = array_of_borns().expect("the events can be made");
    group.bench_function("born, array", |bencher| bencher.iter(|| borns().expect("the events are physical")));

    // A new point each time, so that the stability test and the rescues have their true share.
    group.throughput(Throughput::Elements(1));
    let (mut usual, mut precise) = (workload.loops(1, false), workload.loops(1, true));
    group.bench_function("virtual", |bencher| bencher.iter(|| usual.next()));
    group.bench_function("virtual, rescued", |bencher| bencher.iter(|| precise.next()));

    group.throughput(Throughput::Elements(PEAK_OPERATIONS as u64));
    group.bench_function("peak", |bencher| bencher.iter(peak_arithmetic));
    group.finish();
    criterion.final_summary();
}
