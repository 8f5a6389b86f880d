"""A data set at a glance: how long each activity lasts, and at which frequencies it moves the sensor."""

from collections.abc import Mapping

import numpy as np
from matplotlib.colors import LogNorm

from harlab.plots.palette import shortened
from harlab.plots.style import figure, png
from harlab.recording import Array


def spectra_picture(minutes: Mapping[str, float], hz: Array, spectra: Mapping[str, Array], title: str) -> bytes:
    """`spectra` are amplitudes in g at the frequencies `hz`, for each activity."""
    with figure(7.2, 1.0 + 0.2 * len(minutes)) as drawing:
        left, right = drawing.subplots(1, 2, sharey=True, width_ratios=(1, 2))
        rows = np.arange(len(minutes))
        left.barh(rows, list(minutes.values()), color="#0072b2")
        left.set_yticks(rows, shortened(list(minutes), 22))
        left.set(xlabel="minutes", ylim=(len(rows) - 0.5, -0.5))
        amplitudes = np.maximum([spectra[label] for label in minutes], 1e-4)
        mesh = right.pcolormesh(hz, rows, amplitudes, shading="nearest", cmap="cividis", norm=LogNorm(0.002, 0.5))
        right.set(xlabel="frequency (Hz)")
        right.tick_params(left=False)
        drawing.colorbar(mesh, label="amplitude (g)", format="{x:g}", aspect=max(6, 1.5 * len(rows)))
        drawing.suptitle(title, x=0.01, ha="left", fontsize=10)
        return png(drawing)
