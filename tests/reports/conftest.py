import pytest

import harlab


@pytest.fixture(scope="session")
def swept(tmp_path_factory):
    """A store with a sweep of two parameters, a baseline and chance, and what `harlab.run` gave for them."""
    output = tmp_path_factory.mktemp("swept")
    words = [
        "dataset.people=4",
        "dataset.time_scale=0.4",
        "dataset.rate_hz=50",
        f"output={output}",
        "parallel.n_jobs=1",
    ]
    words += ["method=response_time,sliding_window,majority", "method.window_s=1,2,4,10", "method.filter_count=4,8,12"]
    return output, harlab.run(words)
