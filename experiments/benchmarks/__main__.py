"""Run the benchmarks named on the command line, or all, and print a Markdown table."""

import sys
import traceback

from harlab.experiments.benchmarks import cohort, kernels, large_studies, limits, many_runs, scaling, sweeps, wear
from threadpoolctl import threadpool_limits

from harlab.errors import InputError, suggest

BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        *(kernels.dtw, kernels.orientation, kernels.statistics, kernels.c45, sweeps.sweep, sweeps.smoothings),
        *(sweeps.workers, many_runs.many_runs, limits.reading, large_studies.clips, large_studies.days),
        *(wear.wear, wear.first_release, wear.devices, cohort.cohort),
        *(limits.deciding, limits.labelling, limits.streams, scaling.scaling),
    )
}

for name in set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f'There is no benchmark "{name}". {suggest(name, BENCHMARKS)}')
print("| Work | Beside | harlab | Peer | Times as fast | Checked |\n|---|---|---|---|---|---|")
failed = []
for name in sys.argv[1:] or BENCHMARKS:
    try:
        with threadpool_limits(1):
            for work, peer, ours_s, peers_s, agreement in BENCHMARKS[name]():
                ours, theirs = (f"{s:.1f} s" if s >= 1 else f"{1000 * s:.3g} ms" for s in (ours_s, peers_s))
                ratio = f"{peers_s / ours_s:.{2 if peers_s > ours_s / 10 else 4}f}"
                print(f"| {work} | {peer} | {ours} | {theirs} | {ratio} | {agreement} |", flush=True)
    except InputError as error:
        print(f"| {name} | | | | not run | {error} |", flush=True)
    except Exception:  # one part's fault must not cost the hours of the others
        traceback.print_exc()
        failed.append(name)
if failed:
    sys.exit(f"These benchmarks failed, and have no row: {', '.join(failed)}.")
