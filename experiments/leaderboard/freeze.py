"""Write down the people, folds, classes and fingerprints of each task's data. It is run once for each version."""

import sys

from harlab.benchmark.definition import tasks
from harlab.benchmark.frozen_data import FILE, FrozenData, as_text
from harlab.evaluation.evaluate import split
from harlab.runner.config.outside import STAND_IN
from harlab.runner.config.plan import plan
from harlab.runner.execution.loading import Loader


def frozen(data: str, output: str) -> FrozenData:
    planned = plan([*data.split(), f"method={STAND_IN}", f"output={output}"])
    job = planned.jobs[0]
    dataset = Loader(planned.settings.output / "cache", lambda warning: None).load(job)
    return FrozenData.of(dataset, split(dataset.recordings, job.method(), job.protocol()))


if __name__ == "__main__":
    if FILE.exists():
        sys.exit(f"{FILE} is frozen. Other data makes a new version of the benchmark.")
    FILE.write_text(as_text({data: frozen(data, sys.argv[1]) for data in dict.fromkeys(t.data for t in tasks())}))
