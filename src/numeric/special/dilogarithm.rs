//! The dilogarithm Li2(1 - z) as a function on the Riemann surface of ln z.

use num_traits::One;

use super::{ComplexFunctions, Floating, Lifted, Side};
use crate::numeric::{Complex, ComplexExt};

/// B_2k/(2k + 1)! for k = 1, 2, ..., with the Bernoulli numbers B, each as a sum of two `f64`.
const BERNOULLI_TERMS: [(f64, f64); 20] = [
    (2.777_777_777_777_777_6e-2, 1.541_976_423_090_495_1e-18),
    (-2.777_777_777_777_778e-4, -2.409_338_161_078_898_7e-22),
    (4.724_111_866_969_01e-6, 4.443_241_612_959_066e-23),
    (-9.185_773_074_661_964e-8, 5.312_318_260_098_344e-24),
    (1.897_886_998_897_1e-9, -1.473_577_604_899_794_4e-25),
    (-4.064_761_645_144_225_6e-11, 7.676_496_313_461_845e-28),
    (8.921_691_020_456_452e-13, 2.504_088_288_493_853_8e-29),
    (-1.993_929_586_072_107_4e-14, -1.252_812_685_396_022_9e-30),
    (4.518_980_029_619_918e-16, -5.906_016_243_096_928_5e-33),
    (-1.035_651_761_218_124_7e-17, 1.628_987_536_685_813e-34),
    (2.395_218_621_026_187e-19, -2.367_884_564_895_390_3e-35),
    (-5.581_785_874_325_009e-21, -3.538_383_091_281_489e-37),
    (1.309_150_755_418_321_3e-22, 3.532_724_674_171_754_6e-39),
    (-3.087_419_802_426_740_3e-24, -7.538_723_230_122_527e-42),
    (7.315_975_652_702_203e-26, 4.948_176_085_990_111e-42),
    (-1.740_845_657_234_001e-27, 1.354_882_781_750_496_5e-43),
    (4.157_635_644_613_9e-29, -1.603_790_204_412_313_3e-45),
    (-9.962_148_488_284_622e-31, -4.188_132_376_361_114_5e-47),
    (2.394_034_424_896_165_2e-32, 8.156_850_623_272_498e-49),
    (-5.768_347_355_367_39e-34, -3.884_454_087_479_587e-50),
];

/// Li2(1 - exp(-u)) = sum of B_n u^(n+1)/(n + 1)!, for |u| <= pi/3 ('t Hooft and Veltman, Nucl. Phys. B153 (1979) 365).
#[inline]
fn bernoulli_series<T: Floating>(u: Complex<T>) -> Complex<T> {
    // Each term is below (u/2 pi)^2 = 1/36 of the one before, so nine give the digits of an f64.
    let terms = if T::EPSILON < f64::EPSILON { &BERNOULLI_TERMS[..] } else { &BERNOULLI_TERMS[..9] };
    let u2 = u * u;
    // Horner's rule modulo the real quadratic that has the root u^2 needs real products only.
    let (trace, norm) = (u2.re * 2.0, u2.norm_sqr());
    let (linear, constant) = terms.iter().rev().fold((T::ZERO, T::ZERO), |(linear, constant), &(high, low)| {
        (constant + trace * linear, T::from_parts(high, low) - norm * linear)
    });
    u + u2 * (u * (u2 * linear + Complex::real(constant)) - Complex::real(T::from_f64(0.25)))
}

/// Li2(1) = pi^2/6.
#[inline]
pub(crate) fn zeta2<T: Floating>() -> Complex<T> {
    Complex::real(T::PI.square() / 6.0)
}

impl<T: Floating> Lifted<T> {
    /// Li2(1 - z), continued from positive z along a circle around zero.
    ///
    /// For z = x y this is Li2(1 - x y) + eta(x, y) ln(1 - x y), the continued dilogarithm of Denner and Dittmaier,
    /// arXiv:1005.2076. Its error is absolute near z = 1.
    pub(crate) fn dilogarithm(self) -> Complex<T> {
        if self.value.norm_sqr() > T::ONE {
            -self.inverse().dilogarithm_in_unit_disc() - self.ln * self.ln * T::from_f64(0.5)
        } else {
            self.dilogarithm_in_unit_disc()
        }
    }

    /// pi^2/6 - Li2(z) - ln(z) ln(1 - z). In the disc only ln z has a cut, and its sheet is known.
    #[inline]
    fn dilogarithm_in_unit_disc(self) -> Complex<T> {
        let ln_one_minus = || (Complex::<T>::one() - self.value).logarithm(Side::Above);
        if self.value.re.to_f64() <= 0.5 {
            let ln_one_minus = ln_one_minus();
            return zeta2::<T>() - bernoulli_series(-ln_one_minus) - self.ln * ln_one_minus;
        }
        let phase = self.ln.im.to_f64();
        if phase.abs() < std::f64::consts::PI {
            return bernoulli_series(-self.ln);
        }
        let winding = Complex::new(T::ZERO, T::PI * (2.0 * (phase / std::f64::consts::TAU).round()));
        bernoulli_series(winding - self.ln) - winding * ln_one_minus()
    }
}
