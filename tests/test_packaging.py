import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from helpers import ROOT, write

PLACES = {"harlab": "harlab", "conf": "harlab/conf", "experiments": "harlab/experiments"}


def test_the_wheel_holds_every_file_and_a_package_that_is_listed_nowhere():
    for name in PLACES:
        shutil.copytree(ROOT / name, name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, name)
    write("harlab/methods/new/inner/__init__.py", "")
    expected = {
        f"{place}/{path.relative_to(name).as_posix()}"
        for name, place in PLACES.items()
        for path in Path(name).rglob("*")
        if path.is_file()
    }
    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], check=True, capture_output=True)
    (wheel,) = Path("dist").glob("*.whl")
    assert {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name} == expected
