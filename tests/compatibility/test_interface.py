"""A program written against an earlier release still runs."""

import inspect
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
import yaml
from helpers import ROOT, SMALL, cli, write

import harlab
from harlab.runner.config.instantiate import locate
from harlab.runner.config.settings import Tracking
from harlab.runner.store import Run, Store
from harlab.runner.store.encoding import as_run, params_of
from harlab.support.moved import MOVED, successors

RELEASES = {
    path.stem: yaml.safe_load(path.read_text()) for path in sorted(Path(__file__).parent.glob("release-*.yaml"))
}


def offered(kind):
    """Each release's entries of one kind, as a test's parameters."""
    return [
        pytest.param(name, words, id=f"{release}-{name}")
        for release, entries in RELEASES.items()
        for name, words in entries.get(kind, {}).items()
    ]


@pytest.mark.parametrize(("name", "members"), offered("members"))
def test_a_class_keeps_its_methods_and_properties(name, members):
    assert set(members.split()) <= set(dir(locate(name, "test")))


@pytest.mark.parametrize(("name", "arguments"), offered("names"))
def test_a_name_takes_the_arguments_that_it_took(name, arguments):
    target = locate(name, "test")
    in_order, _, by_name = (part.split() for part in arguments.partition("*"))
    if in_order or by_name:
        signature = inspect.signature(target)
        assert list(signature.parameters)[: len(in_order)] == in_order
        signature.bind(*in_order, **dict.fromkeys(by_name))  # so no new argument is required


@pytest.mark.parametrize(("config", "keys"), offered("configs"))
def test_a_config_keeps_its_keys(config, keys):
    assert set(keys.split()) <= set(yaml.safe_load((ROOT / f"conf/{config}.yaml").read_text()))


@pytest.mark.parametrize(("command", "flags"), offered("commands"))
def test_a_command_keeps_its_flags(command, flags, capsys):
    with pytest.raises(SystemExit, match="0"):
        harlab.cli.main([*command.split(), "--help"])
    assert set(flags.split()) <= set(re.findall(r"-[-\w]+", capsys.readouterr().out))


@pytest.mark.parametrize("old", MOVED)
def test_an_old_module_holds_the_very_objects_of_its_successors(old):
    module = import_module(f"harlab.{old}")
    for home in map(import_module, successors(module.__name__)):
        own = {name: value for name, value in vars(home).items() if getattr(value, "__module__", "") == home.__name__}
        assert all(getattr(module, name) is value for name, value in own.items() if not name.startswith("_"))
    assert not (ROOT / "harlab" / old.replace(".", "/")).with_suffix(".py").exists()


def test_old_paths_work_in_a_fresh_interpreter_and_harlab_uses_none():
    script = "from harlab import memo; import harlab.datasets.text.table as t; print(memo.shared, t.read_table)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
    old = re.compile(rf"harlab\.({'|'.join(map(re.escape, MOVED))})\b(?!\.[a-z_]+ import|\.[a-z_]+\.)")
    sources = [path for top in ("harlab", "conf", "experiments") for path in (ROOT / top).rglob("*")]
    assert [path for path in sources if path.suffix in (".py", ".yaml") and old.search(path.read_text())] == []


@pytest.mark.slow
def test_a_users_config_with_an_old_target_runs_in_workers():
    for person in (1, 2):
        rows = (f"{9.8 * (i // 300) * (-1) ** i}\t" + "9.8\t" * 22 + f"{1 + 3 * (i // 300)}\n" for i in range(600))
        write(f"recordings/mHealth_subject{person}.log", "".join(rows))
    write("mine/dataset/old.yaml", "_target_: harlab.datasets.mhealth.read_mhealth\nroot: recordings\n")
    (run,) = cli("run", "--config-dir", "mine", "dataset=old", "method=sliding_window", "--json").json
    assert (run["status"], run["metrics"]["recall"]) == ("finished", 1)


def test_a_stored_run_that_names_a_moved_reader_is_the_same_config_as_todays():
    (run,) = cli("run", *SMALL, "parallel.n_jobs=1", "--json").json
    (stored,) = Store(Path("results").resolve(), Tracking()).connection.search({}, id_start=run["run_id"])
    old = Run(None, "finished", {"dataset._target_": "harlab.datasets.hasc.read_hasc"}, "real")
    stored.params.update(params_of(old))
    assert as_run(stored).params["dataset._target_"] == "harlab.datasets.public.hasc.read_hasc"
