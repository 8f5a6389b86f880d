"""How a newcomer finds out what there is: `harlab methods`, completion by Tab, and MLflow's pages."""

import os
import pty
import re
import select
import shutil
import signal
import subprocess
import sys
import time
import urllib.request
from pathlib import Path
from types import SimpleNamespace

import pytest
from helpers import HARLAB, SMALL, cli, free_port, wait_until, write
from selenium.webdriver.common.by import By

from harlab.runner.config.compose import Composer


def test_every_parameter_of_every_method_is_explained():
    methods = cli("methods", "--json").json
    assert [method["name"] for method in methods] == Composer().options("method")
    assert all(method["summary"] and method["paper"] and method["needs"] for method in methods)
    assert [(m["name"], p["name"]) for m in methods for p in m["parameters"] if not p["meaning"]] == []
    assert re.search(r"kinematic .*acc \+ gyro +Zaman", cli("methods").out)


def test_a_parameter_has_its_unit_its_default_and_the_papers_value():
    assert "method.shift_s  (default 0.16 s; paper 0.8 s)" in cli("methods", "combined_activity").out
    labeling = {one["name"]: one for one in cli("methods", "labeling", "--json").json["parameters"]}
    assert (labeling["alpha"]["paper"], labeling["variance_g2"]["unit"]) == (5, "g²")
    assert "paper" not in labeling["alpha_unit"]  # its printed config has a value, but the paper gives none
    assert 'Did you mean "ameva"' in cli("methods", "amoeba").err


@pytest.mark.slow
def test_ones_own_method_is_listed_and_a_broken_one_hides_nothing():
    write("mine/method/slow.yaml", "defaults: [sliding_window, _self_]\nwindow_s: 9\n")
    write("mine/method/broken.yaml", "_target_: nowhere.Nothing\n")
    done = cli("methods", "-cd", "mine")
    assert done.status == 0 and "slow" in done.out and "nowhere.Nothing" in done.err
    assert "default 9 s" in cli("methods", "slow", "-cd", "mine").out


@pytest.mark.parametrize("shell", ["bash", "zsh"])
def test_tab_completes_in_a_real_shell(shell):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not on the PATH")
    write("script", cli("completion", shell).out)
    write("my_configs/x", "")
    typed = {
        "harlab repr\t": "reproduce",
        "harlab run method=multis\t": "run method=multiscale",
        "harlab run dataset=hasc,hap\t method.filter_c\t4": "run dataset=hasc,hapt method.filter_count=4",
        "harlab runs method=ameva --be\t": "runs method=ameva --best",
        "harlab plot trad\t": "plot tradeoff",
        "harlab methods kinem\t": "methods kinematic",
        "harlab run --config-dir my_c\t": "run --config-dir my_configs",
    }
    start = "autoload -U compinit; compinit -u -D; " * (shell == "zsh")
    lines = [start + """eval "$(cat script)"; harlab() { echo "$*" >> said; }""", *typed, "exit"]
    ours, theirs = pty.openpty()
    flags = ["-f"] if shell == "zsh" else ["--norc"]
    with subprocess.Popen(
        [shell, *flags, "-i"], stdin=theirs, stdout=theirs, stderr=theirs, start_new_session=True
    ) as run:
        os.write(ours, "".join(f"{line}\n" for line in lines).encode())
        deadline = time.monotonic() + 60
        while run.poll() is None and time.monotonic() < deadline:
            if select.select([ours], [], [], 0.1)[0]:
                os.read(ours, 65536)
        run.kill()
    assert [line.rstrip("/ ") for line in Path("said").read_text().splitlines()] == list(typed.values())


@pytest.mark.slow
def test_the_ui_opens_on_the_runs_with_their_data_and_scores(browser):
    runs = cli("run", *SMALL, "method.window_s=1,2", "parallel.n_jobs=1", "--json").json
    port = free_port()
    with subprocess.Popen([*HARLAB, "ui", "--port", str(port)], stderr=subprocess.PIPE, start_new_session=True) as ui:
        try:
            address = re.search(r"http://\S+", ui.stderr.readline().decode())[0]
            wait_until(lambda: urllib.request.urlopen(f"http://127.0.0.1:{port}/health"))
            browser.set_window_size(1900, 900)
            browser.get(address)
            wait_until(lambda: "window_s=2" in browser.find_element(By.TAG_NAME, "body").text, 60)
            text = browser.find_element(By.TAG_NAME, "body").text
        finally:
            os.killpg(ui.pid, signal.SIGKILL)
    assert "window_s=1 [simulated]" in text and "sim_hasc (simulated)" in text
    assert f"{runs[0]['metrics']['live_f1']:.10f}"[:6] in text


def test_on_windows_the_ui_waits_for_its_server_and_keeps_a_path_whole(monkeypatch):
    from harlab.cli import ui

    monkeypatch.setattr(ui, "sys", SimpleNamespace(platform="win32"))
    code = "import os, sys; sys.exit(len(sys.argv) + int(os.environ['MORE']))"
    assert ui._become([sys.executable, "-c", code, r"C:\My Data\mlflow.db"], os.environ | {"MORE": "5"}) == 7
