//! The time of the Born, the real and the virtual matrix element of the paper's process, on one core, and the
//! core's peak rate of arithmetic.

use criterion::{Criterion, Throughput};
use resomatch::bench::amplitudes::{PEAK_OPERATIONS, POINTS_PER_CALL, Workload, peak_arithmetic};

fn main() {
    let workload = Workload::new("e+ e- > mu+ vm d u~ b b~", 365.0, 1).expect("the process is supported");
    println!("additions and multiplications a point, Born and real: {:?}", workload.arithmetic());
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("amplitudes");

    group.throughput(Throughput::Elements(POINTS_PER_CALL as u64));
    let (mut born, mut real) = (workload.born(), workload.real());
    group.bench_function("born", |bencher| bencher.iter(&mut born));
    group.bench_function("real", |bencher| bencher.iter(&mut real));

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
