"""Which data shaped what a run really ran, from the one record of that: `conf/shaped_by.yaml`."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

import yaml

from harlab.errors import InputError
from harlab.methods.base.method import Method
from harlab.runner.config.compose import BUILT_IN
from harlab.runner.config.given_models import models_in
from harlab.runner.config.instantiate import TARGET, locate
from harlab.support.moved import current_name

RECORD = "shaped_by.yaml"
# No default of harlab's is chosen on these, and no model that ships is trained on them.
KEPT_FOR_CONFIRMATION = ("motionsense", "umafall", "weda_fall", "daphnet", "hugadb", "usc_had")

Role = Literal["development", "confirmation", "unknown"]


class Shaping(NamedTuple):
    """The data sets on which a method's defaults were chosen, and how."""

    data: tuple[str, ...]
    how: str


def shaping_of(method: str, config_dir: str | Path | None = None) -> Shaping | None:
    """None for a method that is in no record. A user's record can add data to a built-in method, and remove none."""
    records = [_read(BUILT_IN / RECORD, 0)]
    if config_dir and (users := Path(config_dir, RECORD)).is_file():
        records.append(_read(users, users.stat().st_mtime_ns))
    found = dict.fromkeys(record[name] for record in records if (name := method.removeprefix("printed/")) in record)
    data = tuple(dict.fromkeys(name for shaping in found for name in shaping.data))
    return Shaping(data, " ".join(shaping.how for shaping in found).strip()) if found else None


def role_of(
    params: Mapping[str, Any], data_sets: set[str], ancestors: Sequence[str], config_dir: str | Path | None = None
) -> Role:
    """What some data is to a run: to its method, to the methods that it derives from, and to the parts it borrows."""
    method = str(params["method"])
    parts = [method, *ancestors, *_configs_like("method", params), *_lenders(params)]
    shapings = [shaping for name in dict.fromkeys(parts) if (shaping := shaping_of(name, config_dir))]
    if any(data_sets.intersection(shaping.data) for shaping in shapings):
        return "development"
    return "confirmation" if shaping_of(method, config_dir) else "unknown"


def built_in_data(params: Mapping[str, Any]) -> list[str]:
    """The built-in data set that a config is, whatever it is called. The reader of any files tells nothing."""
    return [
        name
        for name in _configs_like("dataset", params)
        if params["dataset._target_"] != _built_in("dataset")["files"][TARGET]
    ]


def ancestors_of(method: Method) -> tuple[str, ...]:
    """The nearest built-in method among the bases of its class, and likewise for each model that it is given."""
    kinds = [type(method), *(type(model.recogniser) for _, model in models_in(method))]
    nearest = (next(filter(None, map(_built_in_name, kind.__mro__)), None) for kind in kinds)
    return tuple(dict.fromkeys(filter(None, nearest)))


def built_in_class(name: str) -> type[Method] | None:
    """That of a built-in method, by its config's name or its `_target_`. No code of a user's is imported."""
    found = (
        node[TARGET] for method, node in _built_in("method").items() if current_name(name) in (method, node[TARGET])
    )
    return next((locate(target, name) for target in found), None)


def _built_in_name(kind: type) -> str | None:
    """A config may name a class by its package, and not by the module that defines it."""
    for name, node in _built_in("method").items():
        package, _, class_name = node[TARGET].rpartition(".")
        if class_name == kind.__name__ and f"{kind.__module__}.".startswith(f"{package}."):
            return name
    return None


def _configs_like(group: str, params: Mapping[str, Any]) -> list[str]:
    """The built-in configs with the same class or reader. Simulated studies differ in their scripts."""
    identity = (params.get(f"{group}.{TARGET}"), params.get(f"{group}.trials") if group == "dataset" else None)
    return [name for name, node in _built_in(group).items() if (node[TARGET], node.get("trials")) == identity]


def _lenders(params: Mapping[str, Any]) -> Iterator[str]:
    """The methods and steps whose parts are switched on, or are among the choices of a tuning."""
    of_grid = [key for key in params if key.startswith("protocol.grid.")]
    for name, entry in _built_in_record().items():
        for key, _, wanted in (word.partition("=") for word in entry.get("lends", ())):
            if key not in params:
                continue
            tuned = f"protocol.grid.{key.removeprefix('method.')}"
            values = [params[given] for given in (key, f"method.{key}") if given in params]
            values += [params[given] for given in of_grid if f"{given}.".startswith(f"{tuned}.")]
            values = [value for given in values for value in (given if isinstance(given, list) else [given])]
            if any(value == wanted if wanted else value for value in values):
                yield name


@cache
def _built_in(group: str) -> dict[str, dict[str, Any]]:
    """The configs of a group that name their class themselves."""
    nodes = {
        path.stem: yaml.safe_load(path.read_text("utf-8")) or {} for path in sorted((BUILT_IN / group).glob("*.yaml"))
    }
    return {name: node for name, node in nodes.items() if TARGET in node}


@cache
def _built_in_record() -> dict[str, dict[str, Any]]:
    return yaml.safe_load((BUILT_IN / RECORD).read_text("utf-8"))


@cache
def _read(path: Path, modified_ns: int) -> dict[str, Shaping]:
    try:
        entries = (yaml.safe_load(path.read_text("utf-8")) or {}).items()
        if all(isinstance(entry["data"], list) for _, entry in entries):
            return {name: Shaping(tuple(entry["data"]), entry.get("how", "")) for name, entry in entries}
    except (yaml.YAMLError, AttributeError, KeyError, TypeError):
        pass
    raise InputError(f"{path}: expected an entry for each method, as in my_method: {{data: [hasc, hapt]}}.")
