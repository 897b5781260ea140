//! NLO events one by one: how many are H events, and how many have a negative weight.

use resomatch::{Card, Error, GenerateOptions, Generator};

const H_EVENT: i32 = 3;

fn main() -> Result<(), Error> {
    let card = Card::builder().process("e+ e- > d d~").sqrt_s(91.1876).build()?;
    let generator = Generator::new(&card, &GenerateOptions::new(5000))?;
    let (mut hard, mut negative, mut sum_pb) = (0, 0, 0.0);
    for event in generator.events() {
        let event = event?;
        hard += u32::from(event.process == H_EVENT);
        negative += u32::from(event.weight < 0.0);
        sum_pb += event.weight;
    }
    let (mean_fb, (sigma_fb, _)) = (1000.0 * sum_pb / 5000.0, generator.cross_section_fb());
    println!("{hard} H events, {negative} negative; the mean weight is {mean_fb:.4e} fb, and sigma {sigma_fb:.4e} fb");
    assert!((mean_fb / sigma_fb - 1.0).abs() < 0.03);
    Ok(())
}
