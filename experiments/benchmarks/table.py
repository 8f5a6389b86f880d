"""The Markdown table of the benchmarks."""

import traceback
from collections.abc import Callable, Iterable, Mapping

from harlab.experiments.benchmarks.timing import Race
from threadpoolctl import threadpool_limits

from harlab.errors import InputError

HEAD = "| Work | Beside | harlab | Peer | Times as fast | Checked |\n|---|---|---|---|---|---|"
_UNITS = ((86_400, 86_400, "d"), (300, 60, "min"), (1, 1, "s"), (0, 0.001, "ms"))  # from how many seconds, its size


def _rounded(number: float) -> str:
    """Three significant digits, with no exponent."""
    return f"{float(f'{number:.3g}'):,.10g}"


def _duration(seconds: float) -> str:
    size_s, unit = next((size_s, unit) for least_s, size_s, unit in _UNITS if seconds >= least_s)
    return f"{_rounded(seconds / size_s)}\N{NO-BREAK SPACE}{unit}"


def row(race: Race) -> str:
    times = _duration(race.ours_s), _duration(race.peers_s), _rounded(race.peers_s / race.ours_s)
    return f"| {' | '.join((race.work, race.peer, *times, race.agreement))} |"


def print_table(parts: Mapping[str, Callable[[], Iterable[Race]]]) -> list[str]:
    """Run each part, and name those that failed. One part's fault must not cost the hours of the others."""
    print(HEAD)
    failed = []
    for name, part in parts.items():
        try:
            with threadpool_limits(1):
                for race in part():
                    print(row(race), flush=True)
        except InputError as error:
            print(f"| {name} | | | | not run | {error} |", flush=True)
        except Exception:
            traceback.print_exc()
            failed.append(name)
    return failed
