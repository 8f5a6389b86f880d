"""A study's written protocol: the script that people followed, and where each file's sensor was worn."""

from fnmatch import fnmatch
from typing import Annotated, Any, Self

import yaml
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from harlab.datasets.formats.archives import Entry
from harlab.datasets.formats.text.decode import to_text
from harlab.errors import InputError
from harlab.recording import Interval, Track
from harlab.support.parameters import NonNegative, Positive


class Step(BaseModel):
    """An activity and its duration, also written as `walk: 60`. The activity `null` is a pause."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    activity: str | None
    duration_s: Positive

    @model_validator(mode="before")
    @classmethod
    def _from_pair(cls, step: Any) -> Any:
        pair = next(iter(step.items())) if isinstance(step, dict) and len(step) == 1 else step
        is_pair = isinstance(pair, tuple | list) and len(pair) == 2
        return {"activity": pair[0], "duration_s": pair[1]} if is_pair else step


class LabProtocol(BaseModel):
    """The content of a `protocol.yaml`."""

    model_config = ConfigDict(extra="forbid")

    script: list[Step] = []
    start_s: NonNegative = 0.0  # from the recording's start to the first step
    margin_s: Annotated[float, Field(ge=0)] = 0.0  # left unlabelled at both ends of each step
    positions: dict[str, str] = {}  # a pattern for a file's name, and its position

    @model_validator(mode="after")
    def _leaves_every_step(self) -> Self:
        if any(step.activity and step.duration_s <= 2 * self.margin_s for step in self.script):
            raise ValueError("margin_s leaves nothing of the shortest step")
        return self

    @classmethod
    def read(cls, entry: Entry) -> "LabProtocol":
        try:
            return cls.model_validate(yaml.safe_load(to_text(entry.read(), entry.where)) or {})
        except yaml.YAMLError as error:
            mark = getattr(error, "problem_mark", None)
            problem = getattr(error, "problem", error)
            raise InputError(
                f"{entry.where}, line {mark.line + 1 if mark else 1}: it is not YAML: {problem}."
            ) from None
        except ValidationError as error:
            fault = error.errors()[0]
            if fault["loc"][:1] == ("script",) and len(fault["loc"]) > 1:
                raise InputError(
                    f"{entry.where}: step {int(fault['loc'][1]) + 1} of the script is not an activity and its seconds. "
                    'Write it as in "- sit: 10".'
                ) from None
            raise InputError(
                f"{entry.where}: {''.join(f'{key}: ' for key in fault['loc'])}{fault['msg']}. "
                f"A protocol holds {', '.join(cls.model_fields)}."
            ) from None

    def position_of(self, entry: Entry) -> str | None:
        names = (entry.path.name.lower(), entry.path.stem.lower(), str(entry.path).lower())
        return next(
            (p for pattern, p in self.positions.items() if any(fnmatch(n, pattern.lower()) for n in names)), None
        )

    def track(self, first_s: float) -> Track:
        intervals, now_s = [], first_s + self.start_s
        for step in self.script:
            if step.activity:
                intervals.append(
                    Interval(now_s + self.margin_s, now_s + step.duration_s - self.margin_s, step.activity)
                )
            now_s += step.duration_s
        return tuple(intervals)
