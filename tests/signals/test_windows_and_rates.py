import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from harlab.signals.change import FilterBank, spectral_transition
from harlab.signals.filters import MovingAverage
from harlab.signals.invariants import level_coupling
from harlab.signals.periodicity import autocorrelation, autocorrelation_at
from harlab.signals.resampling import Resampler, regrid, resample
from harlab.signals.statistics import triaxial_moments, window_statistics
from harlab.signals.windows import Windower, cut

SIZES = st.lists(st.integers(0, 60), min_size=1, max_size=12)
RATES = st.sampled_from([12.5, 25, 32, 45.2, 50, 100])


def chunks_of(samples, sizes):
    return np.split(samples, np.cumsum(sizes)[:-1])


def noise(count, channels=3):
    return np.random.default_rng(count).normal(size=(count, channels))


@given(SIZES, st.integers(1, 30), st.integers(1, 40))
def test_windows_are_the_same_in_any_chunks(sizes, length, shift):
    samples, windower = noise(sum(sizes)), Windower(length, shift)
    found = [window for chunk in chunks_of(samples, sizes) for window in cut(*windower.push(chunk)[:2], length)]
    expected = [samples[end - length : end].T for end in range(length, len(samples) + 1, shift)]
    np.testing.assert_array_equal(found, expected)


@given(SIZES, st.integers(1, 30))
def test_moving_average(sizes, length):
    samples, average = noise(sum(sizes)), MovingAverage(length, 3)
    expected = [samples[max(0, i + 1 - length) : i + 1].mean(axis=0) for i in range(len(samples))]
    found = np.concatenate([average(chunk) for chunk in chunks_of(samples, sizes)])
    np.testing.assert_allclose(found, np.reshape(expected, (-1, 3)), atol=1e-12)


@given(SIZES, RATES, RATES)
def test_resampling_is_the_same_in_any_chunks_and_so_causal(sizes, from_hz, to_hz):
    samples, resampler = noise(sum(sizes)), Resampler(from_hz, to_hz)
    found = np.concatenate([resampler(chunk) for chunk in chunks_of(samples, sizes)])
    assert len(found) == int(len(samples) * to_hz / from_hz + 1e-9)
    np.testing.assert_allclose(found, resample(samples, from_hz, to_hz), atol=1e-9)


@pytest.mark.parametrize(("from_hz", "to_hz"), [(100, 25), (25, 20), (32, 50)])
def test_a_signal_of_several_blocks_is_resampled_as_in_one(from_hz, to_hz):
    samples = noise(70_001)
    np.testing.assert_array_equal(resample(samples, from_hz, to_hz), Resampler(from_hz, to_hz)(samples))


@given(st.integers(2, 80), RATES, RATES)
def test_no_output_sample_uses_input_from_after_its_end(place, from_hz, to_hz):
    step = np.zeros((100, 1))
    step[place:] = 1
    touched = np.flatnonzero(resample(step, from_hz, to_hz))
    assert not len(touched) or (touched[0] + 1) / to_hz >= (place + 1) / from_hz - 1e-9


@pytest.mark.parametrize(("tone_hz", "low", "high"), [(2, 0.97, 1.01), (23, 0, 0.011)])
def test_a_slow_tone_survives_and_a_fast_one_does_not_alias(tone_hz, low, high):
    tone = np.sin(2 * np.pi * tone_hz * np.arange(2000) / 100)[:, None]
    assert low <= resample(tone, 100, 25)[100:].std() * np.sqrt(2) <= high


def test_regridding_interpolates_but_never_towards_a_distant_sample():
    times = np.array([0, 0.08, 0.12, 0.5])
    assert regrid(times, 10 * times[:, None], 0, 6, 10)[:, 0].tolist() == pytest.approx([0, 1, 1.2, 1.2, 4, 5])


def test_statistics_agree_with_numpy_and_scipy():
    samples = noise(50)
    window = samples[10:40]
    expected = [
        *(window.mean(0), window.std(0), window.min(0), window.max(0), np.sqrt((window**2).mean(0))),
        *(
            np.abs(window - window.mean(0)).mean(0),
            np.abs(np.diff(window, axis=0)).mean(0),
            stats.skew(window),
            stats.kurtosis(window),
        ),
    ]
    np.testing.assert_allclose(window_statistics(samples, np.array([40]), 30)[0].T, expected)
    correlations = np.corrcoef(window.T)[[0, 1, 2], [1, 2, 0]]
    np.testing.assert_allclose(
        triaxial_moments(samples, np.array([40]), 30)[0], [*expected[0], *expected[1], *correlations]
    )


@pytest.mark.parametrize("ends", [range(1, 200), range(3, 200, 7), range(10, 200, 45), [150, 40, 41, 41, 199, 5]])
def test_a_windows_statistics_do_not_depend_on_the_windows_before(ends):
    samples = noise(200).round(1)  # with ties
    alone = [window_statistics(samples[max(0, end - 30) : end], np.array([min(30, end)]), 30)[0] for end in ends]
    np.testing.assert_array_equal(window_statistics(samples, np.array(ends), 30), alone)


def test_the_autocorrelation_at_a_few_lags_is_that_of_the_whole_curve():
    windows, lags = np.random.default_rng(0).normal(size=(4, 2, 50)), np.array([0, 3, 49])
    found = autocorrelation_at(windows - windows.mean(axis=-1, keepdims=True), lags)
    np.testing.assert_allclose(found, autocorrelation(windows)[..., lags], atol=1e-12)


def test_level_coupling_follows_its_definition():
    acc, vectors = np.random.default_rng(0).normal([0.3, 0.2, 0.9], 0.3, (2, 60, 3))
    up = acc[10:50].mean(axis=0) / np.linalg.norm(acc[10:50].mean(axis=0))
    rise, level = (acc[10:50] - acc[10:50].mean(axis=0)) @ up, vectors[10:50] - vectors[10:50].mean(axis=0)
    level -= np.outer(level @ up, up)
    a, b = (x @ level / np.linalg.norm(x) / np.linalg.norm(level) for x in (rise, np.diff(rise, prepend=rise[0])))
    spreads = np.linalg.svd(level, compute_uv=False)[:2] / np.sqrt(40)
    expected = [*spreads, np.linalg.norm(a), np.linalg.norm(b), a @ b, np.cross(a, b) @ up]
    np.testing.assert_allclose(level_coupling(acc, vectors, np.array([50]), 40)[0], expected, atol=1e-7)


def test_the_filter_bank_notices_a_change_of_rhythm_but_not_of_strength():
    t = np.arange(3000) / 100

    def peak_after_20_s(second):
        signal = 1 + np.where(t < 20, np.sin(2 * np.pi * 1.6 * t), second)
        return FilterBank(np.arange(1, 13) * 100 / 256, 0.39, 256, 1, 100)(signal[:, None])[2000:].max()

    assert peak_after_20_s(np.sin(2 * np.pi * 3.1 * t)) > 0.08
    assert peak_after_20_s(1.2 * np.sin(2 * np.pi * 1.6 * t)) < 0.01


def test_spectral_transition_is_the_mean_squared_slope():
    coefficients = np.arange(9.0)[:, None, None] * np.array([1, 3])
    np.testing.assert_allclose(spectral_transition(coefficients, 2), np.full((5, 1), 5))
