"""Running Weka's J48, the reference for C45Classifier. It needs Java and Debian's `weka` package."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from harlab.recording import Array

JAR = Path(os.environ.get("WEKA_JAR", "/usr/share/java/weka.jar"))


def available() -> bool:
    return JAR.exists() and shutil.which("java") is not None


def _write(path: Path, X: Array, y: Array, class_count: int) -> str:
    header = [f"@attribute x{i} numeric" for i in range(X.shape[1])]
    header += [f"@attribute class {{{','.join(map(str, range(class_count)))}}}", "@data"]
    rows = [",".join([*map(repr, row), str(label)]) for row, label in zip(X.tolist(), y.tolist(), strict=True)]
    path.write_text("\n".join(["@relation rows", *header, *rows]))
    return str(path)


def j48(X: Array, y: Array, unseen: Array) -> tuple[Array, float]:
    """J48's classes for the unseen rows, and the seconds that it reports for building. Classes count from 0."""
    with tempfile.TemporaryDirectory() as folder:
        train = _write(Path(folder, "train.arff"), X, y, y.max() + 1)
        test = _write(Path(folder, "test.arff"), unseen, np.zeros(len(unseen), dtype=int), y.max() + 1)
        command = ["java", "-cp", str(JAR), "weka.classifiers.trees.J48", "-t", train, "-T", test]
        summary = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        listing = subprocess.run([*command, "-p", "0"], capture_output=True, text=True, check=True).stdout
    seconds = re.findall(r"Time taken to build model: ([\d.]+)", summary)[0]
    return np.array(re.findall(r"(?m)^\s*\d+\s+\d+:\d+\s+\d+:(\d+)", listing), dtype=int), float(seconds)
