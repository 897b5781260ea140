"""Implementations that are right, and some that are written to slip through."""

import math

import mpmath
import numpy as np
import pytest

import resomatch as rm

SOFT = {"vars": {"t": (0, 1)}, "limit": "t -> 0"}
SHARE = "1 - sqrt(1 - t)"


def stable(t):
    return t / (1 + math.sqrt(1 - t))


def test_the_form_of_the_function_matters_and_that_of_the_formula_does_not():
    assert rm.stress_function(stable, SHARE, **SOFT).digits_kept > 15
    naive = rm.stress_function(lambda t: 1 - math.sqrt(1 - t), "t/(1 + sqrt(1 - t))", **SOFT)
    as_written = rm.stress(f'[[stress]]\nid = "a"\nvars = {{ t = "[0, 1]" }}\nformula = "{SHARE}"\nas = "t -> 0"')["a"]
    assert not naive and naive.path.tolist() == as_written.path.tolist()


def test_the_digits_at_the_worst_point_are_those_that_mpmath_finds():
    found = rm.stress_function(lambda t: math.exp(t) - 1, "exp(t) - 1", **SOFT)
    t = found.worst_point["t"]
    with mpmath.workdps(60):
        digits = -mpmath.log10(abs((math.exp(t) - 1) / mpmath.expm1(t) - 1))
    assert found.digits_kept == pytest.approx(float(digits), abs=1e-9) and found.path[-1, 0] == pytest.approx(1e-14)


@pytest.mark.parametrize(
    "function",
    [
        lambda t: stable(t) * (1 + 1e-10),
        lambda t: t / 2,
        lambda t: stable(t) if t > 1e-13 else 0,
        lambda t: stable(t) if t > 1e-13 else math.nan,
        lambda t: stable(t) if t > 1e-13 else math.inf,
        lambda t: stable(t) * (1 + 1j),
        lambda t: np.float32(stable(t)),
    ],
)
def test_a_function_that_is_wrong_anywhere_on_the_way_fails(function):
    assert not rm.stress_function(function, SHARE, **SOFT)


def test_a_true_value_of_zero_is_tested_too():
    step = "cases(t > 1/500, t, 0)"
    assert rm.stress_function(lambda t: t * (t > 2e-3), step, **SOFT) and not rm.stress_function(
        lambda t: t, step, **SOFT
    )
    assert rm.stress_function(lambda t: [t, 1e-16 * t, 0, t], "[t, 0, 0, t]", **SOFT)
    assert not rm.stress_function(lambda t: [t, 1e-9 * t, 0, t], "[t, 0, 0, t]", **SOFT)
    assert rm.stress_function(lambda t: 0, "sin(t)^2 + cos(t)^2 - 1", **SOFT)
    assert not rm.stress_function(lambda t: 1e-30, "sin(t)^2 + cos(t)^2 - 1", **SOFT)


def test_a_division_by_zero_costs_all_digits_and_another_exception_ends_the_test():
    found = rm.stress_function(lambda t: t * t / (1 - math.cos(t)), "t^2/(1 - cos(t))", **SOFT)
    assert found.digits_kept == 0 and "ZeroDivisionError" in found.summary
    with pytest.raises(KeyError):
        rm.stress_function(lambda t: {}[t], "t", **SOFT)


def test_a_path_that_ends_before_the_limit_is_told():
    assert "only down to a distance of 1e-02" in rm.stress_function(lambda t: 0, "sqrt(t - 1/200)", **SOFT).summary
    assert "only" not in rm.stress_function(stable, SHARE, **SOFT).summary


def test_parameters_are_matched_by_name_or_given_as_expressions():
    def function(w, *, t, scale=2.0):
        return scale * stable(w * t)

    two = {"vars": {"t": (0, 1), "w": "[0, 1]"}, "limit": "t -> 0"}
    assert rm.stress_function(function, "2*(1 - sqrt(1 - w*t))", **two)
    assert rm.stress_function(function, "scale*(1 - sqrt(1 - w*t))", let={"scale": 3}, **two)
    assert rm.stress_function(np.log1p, "ln(1 - w*t)", arguments=["-w*t"], **two)
    assert rm.stress_function(lambda s: 1 / s, "1/s", vars={"s": (1, math.inf)}, limit="s -> inf")


def test_a_closed_form_is_tested_against_its_integral():
    integral = "integral(exp(-x^2), x, 0, t)"
    assert rm.stress_function(lambda t: math.sqrt(math.pi) / 2 * math.erf(t), integral, **SOFT)
    assert not rm.stress_function(lambda t: math.sqrt(math.pi) / 2 * (1 - math.erfc(t)), integral, **SOFT)


def test_a_function_of_the_generators_own_momenta():
    def invariant(p_i, p_j):
        return 2 * (p_i[0] * p_j[0] - p_i[1:] @ p_j[1:])

    assert rm.stress_function(invariant, "q2", dipole="massless", limit="y -> 0").digits_kept < 4
    assert rm.stress_function(lambda y, m_dip: y * m_dip**2, "2*dot(p_i, p_j)", dipole="massless", limit="y -> 0")


def test_the_arrays_of_a_dipole_end_keep_their_digits():
    def pt2(m_dip, m_rec, y, zbar):
        return rm.DipoleEnd(m_dip, 0, m_rec).emission(y, zbar).pt2

    assert rm.stress_function(pt2, "pt2", dipole="decay", limit="y -> 0")
