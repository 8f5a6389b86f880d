"""Run the benchmarks named on the command line, or all, and print a Markdown table."""

import sys

from harlab.experiments.benchmarks import cohort, kernels, large_studies, limits, many_runs, scaling, sweeps, wear
from harlab.experiments.benchmarks.table import print_table

from harlab.errors import suggest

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
if failed := print_table({name: BENCHMARKS[name] for name in sys.argv[1:] or BENCHMARKS}):
    sys.exit(f"These benchmarks failed, so rows are missing: {', '.join(failed)}.")
