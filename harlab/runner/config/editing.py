"""Setting, merging and deleting a value in a composed config, as Hydra does.

It allows more than Hydra in two ways. A key needs no + if the node's class takes it, or if the node is a free mapping
such as `dataset.labels`. And a + on a key that exists just sets it.
"""

import copy
import re
from collections.abc import Callable
from typing import Any

from harlab.errors import InputError
from harlab.runner.config.compose import Config
from harlab.runner.config.instantiate import TARGET, locate, parameters_of
from harlab.runner.config.overrides import Axis


class Editor:
    """Edits configs, and notes the keys that their classes would have taken. `expand` makes a classifier's node."""

    def __init__(self, expand: Callable[[Any], Any]) -> None:
        self.expand = expand
        self.valid: set[str] = set()

    def apply(self, config: Config, axis: Axis) -> bool:
        """Apply an axis of one value. False if this config has no such key."""
        *path, name = re.sub(r"\[(\w+)\]", r".\1", axis.key).split(".")
        node, value = self._reach(config, path, axis), copy.deepcopy(axis.values[0])
        if node is None:
            return False
        place = _place_in(node, name)
        if axis.prefix == "~":
            return place is not None and _delete(node, place, axis)
        if place is None and not (isinstance(node, dict) and self._takes(node, path, name, axis)):
            return False
        if [*path, name] == ["method", "classifier"] and isinstance(value, dict) and TARGET not in value:
            node[name] = self.expand(node.get(name))
        _merge(node, name if place is None else place, value, path[-1:] == ["classifier"])
        return True

    def _reach(self, config: Config, path: list[str], axis: Axis) -> Any:
        """The mapping or list at the end of a path, or None."""
        node: Any = config
        for depth, step in enumerate(path):
            place = _place_in(node, step)
            if place is None and isinstance(node, dict) and axis.prefix == "+":
                node[place := step] = None
            if place is None:
                return None
            if node[place] is None and axis.prefix != "~" and (depth or axis.prefix):
                node[place] = {}  # an empty mapping, such as dataset.labels
            if path[: depth + 1] == ["method", "classifier"]:
                node[place] = self.expand(node[place])
            node = node[place]
        return node if isinstance(node, dict | list) else None

    def _takes(self, node: Config, path: list[str], name: str, axis: Axis) -> bool:
        if TARGET not in node:
            return axis.prefix == "+" or len(path) >= 2
        parameters = parameters_of(locate(node[TARGET], axis.key))
        self.valid |= {".".join([*path, parameter]) for parameter in parameters}
        return axis.prefix == "+" or name in parameters


def _place_in(node: Any, step: str) -> str | int | None:
    if isinstance(node, list):
        return int(step) if step.isdigit() and int(step) < len(node) else None
    return next((key for key in node if str(key) == step), None) if isinstance(node, dict) else None


def _merge(node: Any, place: str | int, value: Any, in_classifier: bool) -> None:
    """A mapping is merged into a mapping. Another class for the classifier drops the old class's arguments."""
    old = node.get(place) if isinstance(node, dict) else node[place]
    if isinstance(old, dict) and isinstance(value, dict):
        for key in sorted(value, key=lambda key: key != TARGET):
            _merge(old, key, value[key], place == "classifier")
        return
    if in_classifier and place == TARGET and value != old:
        node.clear()
    node[place] = value


def _delete(node: Any, place: str | int, axis: Axis) -> bool:
    if axis.values[0] is not None and axis.values[0] != node[place]:
        raise InputError(f"~{axis.key}={axis.values[0]}: its value is {node[place]}, so it was not deleted.")
    del node[place]
    return True
