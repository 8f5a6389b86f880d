"""MATLAB files."""

import io

import numpy as np

from harlab.datasets.formats.archives import Entry
from harlab.errors import InputError
from harlab.recording import Array


def read_matrices(entry: Entry, *names: str) -> list[Array]:
    """The variables of these names, as arrays of floats."""
    from scipy.io import loadmat

    data = entry.read()
    try:
        content = loadmat(io.BytesIO(data))
        return [np.asarray(content[name], dtype=float) for name in names]
    except Exception as error:  # scipy raises errors of many kinds for a damaged file
        raise InputError(f"{entry.where}: it is not a MATLAB file that holds {', '.join(names)} ({error}).") from None
