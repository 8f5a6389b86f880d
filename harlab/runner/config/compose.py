"""Hydra's part: one composition per combination of config groups."""

import copy
from collections.abc import Mapping
from dataclasses import fields
from importlib.resources import files
from pathlib import Path
from typing import Any

import yaml
from hydra import compose, initialize_config_module
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from harlab.datasets.selection import Selection
from harlab.errors import InputError
from harlab.runner.config.instantiate import TARGET
from harlab.runner.config.mistakes import no_such_option
from harlab.runner.config.plugins import Plugins

GROUPS = ("experiment", "dataset", "method", "protocol", "parallel", "tracking")
BUILT_IN = Path(str(files("harlab.conf")))

Config = dict[str, Any]


class Composer:
    """Composes configs from the built-in groups and those of a `--config-dir`."""

    def __init__(self, config_dir: str | Path | None = None) -> None:
        folder = Path(config_dir).expanduser().resolve() if config_dir else None
        if folder and not folder.is_dir():
            raise InputError(f"--config-dir {config_dir}: no such folder.")
        self.plugins = Plugins(folder)
        self.plugins.activate()
        self._composed: dict[tuple[tuple[str, str], ...], tuple[Config, dict[str, str]]] = {}
        for path in folder.glob("*/**/*.yaml") if folder and folder != BUILT_IN.resolve() else ():
            if (BUILT_IN / path.relative_to(str(folder))).exists():  # Hydra would silently use the built-in
                raise InputError(
                    f'{path}: "{path.stem}" is the name of a built-in {path.parent.name}. Rename the file.'
                )

    def _files(self, group: str) -> dict[str, Path]:
        folders = [BUILT_IN, *([self.plugins.folder] if self.plugins.folder else [])]
        found = ((folder / group, path) for folder in folders for path in (folder / group).rglob("*.yaml"))
        return {path.relative_to(top).with_suffix("").as_posix(): path for top, path in found}

    def options(self, group: str) -> list[str]:
        return sorted(self._files(group))

    def require(self, group: str, name: object) -> Path:
        if str(name) not in self._files(group):
            options = {own: self.options(own) for own in (*GROUPS, "classifier")}
            raise InputError(no_such_option(group, str(name), options))
        return self._files(group)[str(name)]

    def having(self, key: str) -> list[str]:
        """The options of a group whose configs have a key such as method.trees."""
        group, _, name = key.partition(".")
        options = [name for name in self.options(group) if "/" not in name] if group in GROUPS[1:] else []
        return [option for option in options if name.split(".")[0] in self.compose({group: option})[0][group]]

    def compose(self, choices: Mapping[str, str]) -> tuple[Config, dict[str, str]]:
        """The config, with its interpolations still open, and the option that each group took."""
        key = tuple(sorted(choices.items()))
        if key not in self._composed:
            for group, name in key:
                self.require(group, name)
            self._composed[key] = self._with_hydra([f"{group}={name}" for group, name in key])
        return copy.deepcopy(self._composed[key])

    def _with_hydra(self, overrides: list[str]) -> tuple[Config, dict[str, str]]:
        searched = [f"hydra.searchpath=['file://{self.plugins.folder}']"] if self.plugins.folder else []
        state = GlobalHydra.instance()
        outer, state.hydra = state.hydra, None  # the caller may be a Hydra application itself
        try:
            with initialize_config_module("harlab.conf", version_base="1.3"):
                composed = compose("config", overrides + searched, return_hydra_config=True)
        except (HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError) as error:
            cause = " ".join(str(error).split("Config search path")[0].split())
            raise InputError(f"Cannot compose {' '.join(overrides)}: {cause}") from None
        finally:
            GlobalHydra.instance().hydra = outer
        config: Config = OmegaConf.to_container(composed)  # type: ignore[assignment]
        hydra = config.pop("hydra")
        if params := hydra["sweeper"].get("params"):
            config["sweep"] = [f"{key}={value}" for key, value in params.items()]
        _lift_experiment(config, overrides)
        config["dataset"] |= {f.name: f.default for f in fields(Selection) if f.name not in config["dataset"]}
        return config, {group: hydra["runtime"]["choices"].get(group) for group in GROUPS}

    def classifier(self, value: Any) -> Any:
        """A classifier given as the name of a config or of a class, as a node."""
        if not isinstance(value, str):
            return value
        if "." in value:
            return {TARGET: value}
        return OmegaConf.to_container(OmegaConf.load(self.require("classifier", value)))


def _lift_experiment(config: Config, overrides: list[str]) -> None:
    """Without its header, Hydra puts an experiment under a key of its own, where it would silently do nothing."""
    own = config.pop("experiment", None) or {}
    if others := sorted(set(own) - {"sweep"}):
        raise InputError(
            f"{' '.join(overrides)}: to set {', '.join(others)}, the experiment's first line must be "
            '"# @package _global_".'
        )
    config |= own


def resolved(config: Config) -> Config:
    """The config with each ${…} replaced by its value."""
    if "${" not in repr(config):
        return config
    try:
        return OmegaConf.to_container(OmegaConf.create(config), resolve=True)  # type: ignore[return-value]
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}.") from None
