"""Composing, which is Hydra's part: one config per combination of config groups, and advice for a name that is none."""

import copy
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import fields
from functools import cache, cached_property, lru_cache, partial
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from hydra import compose, initialize_config_dir, initialize_config_module
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from harlab.datasets.selection import Selection
from harlab.errors import InputError, first_few, suggest
from harlab.pipeline.steps import STEP_GROUPS
from harlab.runner.config.instantiate import TARGET, Plugins
from harlab.runner.config.overrides import Axis, in_harlabs_terms, provisional, quoted

GROUPS = ("experiment", "dataset", "method", "protocol", *STEP_GROUPS, "search", "parallel", "tracking")
BUILT_IN = Path(str(files("harlab.conf")))

_STAND_INS = Path(__file__).with_name("stand_ins")  # a folder of configs for each of Hydra's plug-ins, under its name
_START_BUILT_IN = partial(initialize_config_module, "harlab.conf")
_MADE = re.compile(
    r"hydra\.(runtime|overrides|searchpath|sweeper\.params|job\.(override_dirname|config_name)|.*_target_)"
)

Config = dict[str, Any]
# What other tools and papers call the protocols.
_PROTOCOLS = {
    "subject_out": r"lo[a-z]{1,2}o(cv)?|leave.*(subject|person|user|participant|group).*"
    r"|group.*fold|(subject|user)_independent|cross_(subject|user)",
    "window_kfold": r"(stratified_?)?(k|\d+)_?fold(_cv)?|cv|cross_validation|random(_split)?",
    "fixed": r"hold_?out|official(_split)?|train_test(_split)?",
    "adapt": r"adaptation|personali[sz](ed|ation)|fine_?tun(e|ing)|few_shot|calibration",
    "personal": r"(subject|user)_dependent|(within|per)_(subject|user|person)",
}


class Composed(NamedTuple):
    """What Hydra makes of one combination of config groups."""

    config: Config  # with its interpolations still open
    names: dict[str, str]  # the option that each of harlab's groups took
    implied: list[Axis]  # the values that its files ask of Hydra, in harlab's terms


def flatten(config: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """A nested config by dotted keys."""
    flat: dict[str, Any] = {}
    for name, value in config.items():
        flat |= flatten(value, f"{prefix}{name}.") if isinstance(value, dict) and value else {f"{prefix}{name}": value}
    return flat


class Composer:
    """Composes configs from the built-in groups and those of a `--config-dir`, whose `name` may be the primary."""

    def __init__(self, config_dir: str | Path | None = None, name: str | None = None) -> None:
        folder = Path(config_dir).expanduser().resolve() if config_dir else None
        if folder and not folder.is_dir():
            raise InputError(f"--config-dir {config_dir}: no such folder.")
        self.plugins = Plugins(folder)
        self.plugins.activate()
        self.name = name.removesuffix(".yaml") if name else None
        if self.name and not (folder and (folder / f"{self.name}.yaml").is_file()):
            if self.name != "config":
                place = f"in {folder}" if folder else "among harlab's configs. Name its folder with --config-dir"
                raise InputError(f"--config-name {name}: there is no {self.name}.yaml {place}.")
            self.name = None
        edited_ns = max(path.stat().st_mtime_ns for path in BUILT_IN.rglob("*.yaml"))
        self._composed = {} if folder else _compositions(edited_ns)
        self._resolvers_cache: Any = defaultdict(dict)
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
            options = {other: self.options(other) for other in (*GROUPS, "classifier")}
            raise InputError(no_such_option(group, str(name), options, self.plugins.folder))
        return self._files(group)[str(name)]

    def having(self, key: str) -> list[str]:
        """The options of a group whose configs have a key such as method.trees."""
        group, _, name = key.partition(".")
        options = [name for name in self.options(group) if "/" not in name] if group in GROUPS[1:] else []
        return [
            option for option in options if name.split(".")[0] in self.compose({group: option}).config.get(group, ())
        ]

    def words(self) -> list[str]:
        """What an override may begin with: each group with each option, and each key of their files."""
        words = {f"method.classifier={name}" for name in self.options("classifier")}
        words |= {f"{key}=" for key in flatten(self.compose({}).config)}
        for group in GROUPS:
            for name, path in self._files(group).items():
                keys = {} if group == "experiment" else yaml.safe_load(path.read_text("utf-8")) or {}
                words |= {f"{group}={name}", *(f"{group}.{key}=" for key in keys if key != "defaults")}
        return sorted(word for word in words if TARGET not in word and re.fullmatch(r"[\w./=-]+", word))

    def is_group(self, key: str) -> bool:
        """Whether an override of this key chooses a config file, and does not set a value."""
        return key in GROUPS or "@" in key or "/" in key or bool(key.isidentifier() and self._files(key))

    def axes(self, overrides: Iterable[str]) -> list[Axis]:
        return [axis for override in overrides for axis in in_harlabs_terms(provisional(override, self.options))]

    def compose(self, choices: Mapping[str, str | None]) -> Composed:
        """The config for an option of some groups. A group other than harlab's own may have Hydra's + or ~."""
        key = tuple(choices.items())
        if key not in self._composed:
            for group, name in key:
                if name is not None and self._files(bare := group.lstrip("+~").partition("@")[0]):
                    self.require(bare, name)
            self._composed[key] = self._compose(choices)
        return copy.deepcopy(self._composed[key])

    @cached_property
    def _listed(self) -> Collection[str]:
        """The groups in the primary config's defaults. Hydra wants a + for any other."""
        return self._with_hydra([])[1]["runtime"]["choices"] if self.name else GROUPS

    def _compose(self, choices: Mapping[str, str | None]) -> Composed:
        words = [
            "+" * (group in GROUPS and group not in self._listed) + group + (f"={quoted(name)}" if name else "")
            for group, name in choices.items()
        ]
        config, hydra = self._with_hydra(words)
        implied = self._said_to_hydra(hydra) if self.plugins.folder else []
        if unsaid := {axis.key: axis.values[0] for axis in implied if axis.key in GROUPS and axis.key not in choices}:
            return self._compose({**choices, **unsaid})  # such as search=optuna for Hydra's own sweeper
        names = {group: hydra["runtime"]["choices"].get(group) for group in GROUPS}
        if params := hydra["sweeper"].get("params"):
            config["sweep"] = [f"{key}={value}" for key, value in params.items()]
        _lift_experiment(config, choices.get("experiment"))
        if self.name:
            config, names = _completed(config, names, self.name)
        config["dataset"] |= {f.name: f.default for f in fields(Selection) if f.name not in config["dataset"]}
        return Composed(config, names, [axis for axis in implied if axis.key not in GROUPS])

    def _with_hydra(self, overrides: list[str]) -> tuple[Config, Config]:
        """The config, and Hydra's own. A primary config must lie in the first folder that Hydra searches."""
        folder = self.plugins.folder
        own = ["pkg://harlab.conf" if self.name else f"file://{folder}"] if folder else []
        searched = [f"hydra.searchpath=[{','.join(map(quoted, [*own, *_stand_ins()]))}]"]
        start = partial(initialize_config_dir, str(folder)) if self.name else _START_BUILT_IN
        state = GlobalHydra.instance()
        outer, state.hydra = state.hydra, None  # the caller may be a Hydra application itself
        try:
            with start(version_base="1.3"):
                composed = compose(self.name or "config", overrides + searched, return_hydra_config=True)
        except (HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError) as error:
            cause = " ".join(str(error).split("Config search path")[0].split())
            raise InputError(f"Cannot compose {' '.join(overrides) or self.name}: {cause}") from None
        finally:
            GlobalHydra.instance().hydra = outer
        config: Config = OmegaConf.to_container(composed, enum_to_str=True)  # type: ignore[assignment]
        return config, config.pop("hydra")

    def _said_to_hydra(self, hydra: Config) -> list[Axis]:
        """What a user's files set under `hydra`, apart from the sweep."""
        usual = _hydras_defaults()["runtime"]["choices"]
        chosen = {k: v for k, v in hydra["runtime"]["choices"].items() if k.startswith("hydra/") and v != usual.get(k)}
        axes = [axis for key, name in chosen.items() for axis in in_harlabs_terms(Axis(key, [name]))]
        before = flatten(_hydras_defaults(*(f"{key}={name}" for key, name in chosen.items())), "hydra.")
        said = {k: v for k, v in flatten(hydra, "hydra.").items() if v != before.get(k) and not _MADE.match(k)}
        return axes + [axis for key, value in said.items() for axis in in_harlabs_terms(Axis(key, [value]))]

    def resolved(self, config: Config) -> Config:
        """The config with each ${…} replaced by its value. ${now:…} is the same for all configs of a sweep."""
        if "${" not in repr(config):
            return config
        try:
            node = OmegaConf.create(config)
            OmegaConf.set_cache(node, self._resolvers_cache)
            plain = OmegaConf.to_container(node, resolve=True)
        except OmegaConfBaseException as error:
            if "HydraConfig" in str(error):
                raise InputError(
                    f"{error.full_key}: ${{hydra:…}} is not available, since harlab launches the runs itself. A "
                    "relative path starts in the working folder, and ${seed} or ${now:%H%M} can go into a name."
                ) from None
            raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}.") from None
        self._resolvers_cache = OmegaConf.get_cache(node)
        return plain  # type: ignore[return-value]

    def printed(self, method: str) -> Config:
        """The values that a method's paper gives: the lines of its config in `printed/`, unless marked "not given"."""
        path = self._files("method").get(f"printed/{method.removeprefix('printed/')}")
        lines = [line for line in path.read_text("utf-8").splitlines() if "# not given" not in line] if path else []
        return {key: value for key, value in (yaml.safe_load("\n".join(lines)) or {}).items() if key != "defaults"}

    def step(self, group: str, name: Any) -> Any:
        """A step of one's own in a tuning's grid, as its node. A method knows the built-in ones by their names."""
        path = self._files(group).get(name) if isinstance(name, str) else None
        return self.compose({group: name}).config[group] if path and BUILT_IN not in path.parents else name

    def classifier(self, value: Any) -> Any:
        """A classifier given as the name of a config or of a class, as a node."""
        if not isinstance(value, str):
            return value
        if "." in value:
            return {TARGET: value}
        return OmegaConf.to_container(OmegaConf.load(self.require("classifier", value)))


@lru_cache(maxsize=1)
def _compositions(edited_ns: int) -> dict[tuple[tuple[str, str | None], ...], Composed]:
    """Hydra takes tenths of a second for each. So a process keeps those of the built-in files, until one is edited."""
    return {}


@cache
def _hydras_defaults(*choices: str) -> Config:
    """Its own config with a launcher or a sweeper, before a user's file has set anything."""
    return Composer()._with_hydra(list(choices))[1]


@cache
def _stand_ins() -> list[str]:
    """Those of the plug-ins that are not installed. One that is has its own configs, and a stand-in would clash."""
    is_any_installed = find_spec("hydra_plugins")
    lacking = (f for f in _STAND_INS.iterdir() if not (is_any_installed and find_spec(f"hydra_plugins.{f.name}")))
    return [f"file://{folder}" for folder in sorted(lacking)]


def _completed(config: Config, names: dict[str, str], primary: str) -> tuple[Config, dict[str, str]]:
    """What a primary config leaves out is as in harlab's own. A node that it spells out is named after it."""
    usual = Composer().compose({})
    names = {g: names[g] or (primary if f"{g}.{TARGET}" in flatten(config) else usual.names[g]) for g in GROUPS}
    for key, node in usual.config.items():
        if key not in config:
            config[key] = node
        elif isinstance(node, dict) and isinstance(config[key], dict) and names.get(key) == usual.names.get(key):
            config[key] = node | config[key]
    return config, names


def _lift_experiment(config: Config, name: str | None) -> None:
    """Without its header, Hydra puts an experiment under a key of its own, where it would silently do nothing."""
    experiment = config.pop("experiment", None) or {}
    if others := sorted(set(experiment) - {"sweep"}):
        raise InputError(
            f"experiment={name}: to set {', '.join(others)}, the experiment's first line must be "
            '"# @package _global_".'
        )
    config |= experiment


@cache
def classifier_name(target: str) -> str:
    """What one types for a class: svm, knn, or else its own path."""
    composer = Composer()
    return next((n for n in composer.options("classifier") if composer.classifier(n)[TARGET] == target), target)


def no_such_option(group: str, name: str, options: Mapping[str, Sequence[str]], folder: Path | None) -> str:
    """Why `group=name` is wrong. `options` holds the names of every group, and `folder` is the --config-dir."""
    said, plain = f'There is no {group} called "{name}".', re.sub(r"[\s-]+", "_", name.lower())
    if group == "dataset" and (re.search(r"[/\\.~]", name) or Path(name).exists()):
        return f"{said} For your own recordings, write dataset=files dataset.root={name}"
    usual = [option for option, pattern in _PROTOCOLS.items() if group == "protocol" and re.fullmatch(pattern, plain)]
    if meant := usual or [option for option in options[group] if option == plain]:
        return f"{said} harlab calls that {group}={meant[0]}."
    advice = suggest(name, options[group])
    for other in (other for other, names in options.items() if other != group and plain in names):
        if other == "classifier":
            return f"{said} That is a classifier, which a method takes as method.classifier={plain}. {advice}"
        return f"{said} That is a {other}: write {other}={plain}."
    own = f"would be {folder / group / name}.yaml" if folder else "needs its folder as --config-dir"
    return f"{said} {advice} A {group} of your own {own}."


def key_of_another(key: str, chosen: Sequence[str], owners: Sequence[str], valid: set[str]) -> str:
    """Why a key that only the `owners` have is wrong for the `chosen` options of its group."""
    group = key.split(".")[0]
    known = sorted({name.split(".")[1] for name in valid if name.startswith(f"{group}.")} - {"_target_"})
    advice = "For your own recordings, add dataset=files. " * ("files" in owners)
    said = f'There is no key "{key}" in {group}={",".join(chosen)}. It belongs to {first_few(owners, 5)}.'
    return f"{said} {advice}".strip() + f" The keys here are {', '.join(known)}." * bool(known)
