"""The overrides of "harlab benchmark", sorted by what they are about. Any that would change a task is refused."""

from collections.abc import Sequence
from typing import NamedTuple

from harlab.benchmark.definition import group_of, values_in
from harlab.errors import InputError
from harlab.pipeline.steps import CHOSEN_STEPS
from harlab.runner.config.grid import SETTINGS


class Request(NamedTuple):
    """`of_method` are the keys of the methods and their steps. `settings` change no score."""

    methods: list[str]
    data_sets: list[str]
    of_method: list[str]
    settings: list[str]

    @classmethod
    def of(cls, words: Sequence[str]) -> "Request":
        names = {key: list(filter(None, values_in(words).get(key, "").split(","))) for key in ("method", "dataset")}
        request = cls(names["method"], names["dataset"], [], [])
        for word in words:
            key, group = word.lstrip("+").partition("=")[0], group_of(word)
            if "=" not in word:
                raise InputError(f'"{word}" is no override. Name a method as method={word}.')
            if key in names:
                continue
            if group in ("method", *CHOSEN_STEPS):
                request.of_method.append(word)
            elif (group in SETTINGS and group != "search") or (key == "dataset.root" and len(request.data_sets) == 1):
                request.settings.append(word)
            else:
                raise InputError(
                    f"{key} does not apply: the benchmark's data, folds and seed are frozen. It takes keys of method, "
                    'augmentation and smoothing. "harlab compare" takes all.'
                )
        if request.of_method and not request.methods:
            raise InputError(f"{request.of_method[0]} needs a method. Name one with method=….")
        return request
