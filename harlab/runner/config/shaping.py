"""Which data shaped a method's defaults, from the one record of that: `conf/shaped_by.yaml`."""

from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

import yaml

from harlab.errors import InputError
from harlab.runner.config.compose import BUILT_IN

RECORD = "shaped_by.yaml"
KEPT_FOR_CONFIRMATION = ("motionsense", "umafall", "weda_fall", "daphnet")  # no default of harlab's is chosen on these

Role = Literal["development", "confirmation", "unknown"]


class Shaping(NamedTuple):
    """The data sets on which a method's defaults were chosen, and how."""

    data: tuple[str, ...]
    how: str


def shaping_of(method: str, config_dir: str | Path | None = None) -> Shaping | None:
    """None for a method that is in no record. A user's record can add data to a built-in method, and remove none."""
    records = [_read(BUILT_IN / RECORD, 0)]
    if config_dir and (own := Path(config_dir, RECORD)).is_file():
        records.append(_read(own, own.stat().st_mtime_ns))
    found = dict.fromkeys(record[name] for record in records if (name := method.removeprefix("printed/")) in record)
    data = tuple(dict.fromkeys(name for one in found for name in one.data))
    return Shaping(data, " ".join(one.how for one in found).strip()) if found else None


def role_of(method: str, names: tuple[str, ...], config_dir: str | Path | None = None) -> Role:
    """What the data set with these names is to a method."""
    if (shaping := shaping_of(method, config_dir)) is None:
        return "unknown"
    return "development" if set(names) & set(shaping.data) else "confirmation"


@cache
def _read(path: Path, modified_ns: int) -> dict[str, Shaping]:
    try:
        entries = (yaml.safe_load(path.read_text("utf-8")) or {}).items()
        if all(isinstance(entry["data"], list) for _, entry in entries):
            return {name: Shaping(tuple(entry["data"]), entry.get("how", "")) for name, entry in entries}
    except (yaml.YAMLError, AttributeError, KeyError, TypeError):
        pass
    raise InputError(f"{path}: expected an entry for each method, as in my_method: {{data: [hasc, hapt]}}.")
