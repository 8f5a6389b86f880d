"""harlab benchmark"""

import json
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from harlab.cli.run import exit_status
from harlab.cli.shared import add_command, add_config_dir, say, watching
from harlab.errors import InputError, counted, suggest

if TYPE_CHECKING:
    from harlab.benchmark.definition import Task
    from harlab.benchmark.request import Request
    from harlab.benchmark.scores import Score


def register(commands: Any) -> None:
    parser = add_command(commands, "benchmark", "print the leaderboard, place a method on it, or verify it", execute)
    examples = "method=mine to run a method, method=outside/NAME for a scored file, or dataset=hasc,hapt for some data"
    parser.add_argument("overrides", nargs="*", metavar="OVERRIDE", help=f"such as {examples}")
    add_config_dir(parser)
    parser.add_argument("--track", metavar="A,B", help="live, offline, few_labels, transfer, turned or gestures")
    parser.add_argument("--development", action="store_true", help="leave out the confirmation data")
    parser.add_argument("--json", action="store_true", help="print only a JSON list, with each person's score")
    parser.add_argument("--out", type=Path, metavar="FOLDER", help="write all tables there, as CSV, Markdown and LaTeX")
    parser.add_argument("--tasks", action="store_true", help="list the data sets and folds")
    parser.add_argument("--scores", type=Path, metavar="FILE", help="a file of scores, in place of the one that ships")
    parser.add_argument("--record", action="store_true", help="add the method's scores to that file")
    checking = parser.add_argument_group("verification")
    checking.add_argument("--verify", action="store_true", help="compute a sample of the scores again, and compare")
    checking.add_argument("--cells", type=int, default=5, metavar="N", help="how many scores, by default 5")
    checking.add_argument("--minutes", type=float, default=5, help="the most time of one core, by default 5")
    checking.add_argument("--seed", type=int, default=0, help="another seed draws another sample")


def execute(options: Namespace) -> int:
    from harlab.benchmark.definition import chosen_tasks
    from harlab.benchmark.request import Request
    from harlab.benchmark.scores import SHIPPED, read_scores
    from harlab.reports.benchmark.leaderboard import unscored

    words = Request.of(options.overrides)
    tasks = chosen_tasks(options.track.split(",") if options.track else [], words.data_sets, options.development)
    _check_places(words, options)
    if options.tasks:
        return _list(tasks, options)
    is_new = options.record and options.scores and not options.scores.exists()
    recorded = read_scores(SHIPPED if is_new else options.scores or SHIPPED)
    if options.verify:
        return _verify(recorded, tasks, words, options)
    if words.methods:
        return _place(recorded, tasks, words, options)
    if not (shown := [score for score in recorded if score.task in tasks]):
        raise InputError(f"No score is recorded for {', '.join(map(str, tasks))}.")
    _show(shown, options, unscored(shown, tasks))
    return 0


def _check_places(words: "Request", options: Namespace) -> None:
    """Refuse, before any work, to write over a user's files or to put a user's scores into the package."""
    from harlab.benchmark.definition import entrants
    from harlab.benchmark.scores import is_checkout
    from harlab.reports.benchmark.leaderboard import is_its_folder

    if options.record and (options.verify or not words.methods):
        raise InputError("--record adds the scores of a method that is run. Give method=…, and no --verify.")
    is_for_package = is_checkout() and not words.of_method and set(words.methods) <= set(entrants())
    if options.record and not options.scores and not is_for_package:
        raise InputError(
            "--record needs a file, as in --scores lab.jsonl. The one that ships takes only the methods of its "
            "methods.yaml, in a checkout of harlab."
        )
    if (out := options.out) and out.exists() and (out.is_file() or (any(out.iterdir()) and not is_its_folder(out))):
        raise InputError(f"--out {out} holds other files, and the tables could replace some. Name a new folder.")


def _list(tasks: Sequence["Task"], options: Namespace) -> int:
    from harlab.reports.benchmark.listings import task_table, tasks_as_objects
    from harlab.reports.console.tables import print_table

    if options.json:
        print(json.dumps(tasks_as_objects(tasks), indent=2))
    else:
        table = task_table(tasks)
        print_table(table.columns, table.texts(), table.title, len(table.columns))
        print(table.note)
    return 0


def _show(
    scores: Sequence["Score"],
    options: Namespace,
    notes: Sequence[str],
    new: Sequence[str] = (),
    output: Path | None = None,
) -> None:
    """The terminal gets the overview, and the first track or those that were asked for."""
    from harlab.benchmark.definition import PARTS
    from harlab.reports.benchmark.leaderboard import leaderboard
    from harlab.reports.benchmark.listings import as_objects

    if folder := options.out or (output and output / "reports" / "benchmark"):
        section = leaderboard(scores, new, notes)
        replace(section, name=folder.resolve().name).write(folder.resolve().parent)
    if options.json:
        print(json.dumps(as_objects(scores), indent=2))
        return
    present = list(dict.fromkeys(score.task.track.name for score in sorted(scores, key=lambda s: s.task.number)))
    shown = [f"{track}_{part}" for track in (present if options.track else present[:1]) for part in PARTS]
    shown += [f"tests_{name}" for name in shown if new or options.track]
    overviews = [f"overview_{part}" for part in PARTS if present[1:]]
    (section if folder else leaderboard(scores, new, notes, only=shown)).show((*shown, *overviews))
    if folder:
        print(f"\nAll tables, with the paired tests and each method's budget, are in {folder}.")
    else:
        print("\n--track shows a track with its tests, and --out writes all tables. Check them with --verify.")


def _place(recorded: list["Score"], tasks: list["Task"], words: "Request", options: Namespace) -> int:
    from harlab.benchmark.joining import scores_of
    from harlab.benchmark.running import Bench
    from harlab.benchmark.scores import SHIPPED, record

    with watching() as observer:
        bench = Bench(words.settings, options.config_dir, observer)
        new = scores_of(bench, words.methods, words.of_method, tasks)
    for note in bench.left_out() if options.json else ():
        say(note)
    if not new:
        if bench.failed:
            return exit_status(bench.failed)
        trial = "To try it on simulated data, add dataset=sim_hasc." if bench.absent else ""
        raise InputError(" ".join(["No task of the benchmark could be run.", *bench.left_out(), trial]).strip())
    if options.record:
        say(record(new, options.scores or SHIPPED))
    elif taken := {score.method for score in recorded}:
        new = [replace(score, method=score.method + " (here)" * (score.method in taken)) for score in new]
    keys, ran = {score.key for score in new}, {score.task for score in new}
    rivals = [score for score in recorded if score.task in ran and score.key not in keys]
    names = list(dict.fromkeys(score.method for score in new))
    _show([*new, *rivals], options, bench.left_out(), names, bench.empty_plan.settings.output)
    return exit_status(bench.failed)


def _verify(recorded: list["Score"], tasks: list["Task"], words: "Request", options: Namespace) -> int:
    from harlab.benchmark.definition import SIMULATED
    from harlab.benchmark.running import Bench
    from harlab.benchmark.verification import DIFFERS, verify
    from harlab.reports.benchmark.listings import check_table, checks_as_objects
    from harlab.reports.console.tables import print_table

    for name in (name for name in words.methods if all(score.method != name for score in recorded)):
        raise InputError(f'No score of "{name}" is recorded. {suggest(name, (score.method for score in recorded))}')
    if words.of_method or options.cells < 1:
        raise InputError("--verify repeats one or more recorded runs as they were. It takes no key of a method.")
    recorded = [score for score in recorded if score.method in (words.methods or [score.method])]
    with watching() as observer:
        bench, tracks = Bench(words.settings, options.config_dir, observer), {task.track for task in tasks}
        spare = [s for s in recorded if s.task.part == SIMULATED and s.task.track in tracks and not words.data_sets]
        wanted = [score for score in recorded if score.task in tasks]
        tested_alone = [task for task in tasks if words.data_sets and not task.data_sets[1:]]
        if not all(map(bench.data, tested_alone)):
            raise InputError(" ".join(["Not all of the named data can be verified.", *bench.left_out()]))
        checks = verify(bench, wanted, spare, options.cells, 60 * options.minutes, options.seed)
    exit_status(bench.failed)
    for note in bench.left_out():
        say(note)
    if options.json:
        print(json.dumps(checks_as_objects(checks), indent=2))
    else:
        table = check_table(checks)
        print_table(table.columns, table.texts(), table.title, 3)
        print(table.note)
    for check in (failed := [check for check in checks if check.verdict == DIFFERS]):
        say(check.complaint())
    caveat = ", on simulated data alone" * all(check.recorded.task.part == SIMULATED for check in checks)
    say(f"{len(checks) - len(failed)} of {counted(len(checks), 'score')} verified{caveat}.")
    return 1 if failed else 0
