"""Which recordings a method can use, when not everybody wore every sensor."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from harlab.errors import MissingSensor
from harlab.methods.base import Method
from harlab.recording import Recording, Sensor, Signals, common_sensors, who_lacks


def with_needed_sensors(recordings: Sequence[Recording], method: Method) -> tuple[list[Recording], list[str]]:
    """The recordings that have what the method needs, with the sensors that they all have, and who is left out.

    Raises MissingSensor if that leaves fewer than half of them.
    """
    by_sensors = defaultdict(list)
    for recording in recordings:
        by_sensors[frozenset(recording.sensors)].append(recording)
    if len(by_sensors) == 1:
        method.choose_sensors(recordings[0].sensors)
        return list(recordings), []
    sets = [own[0].sensors for own in by_sensors.values()]
    shared = {tuple(sensor for sensor in one if sensor in other) for one in sets for other in sets}
    needs = [needed for sensors in (common_sensors(recordings), *sorted(shared)) for needed in _needs(method, sensors)]
    if not needs:
        method.choose_sensors(tuple(dict.fromkeys(sensor for sensors in sets for sensor in sensors)))
        raise MissingSensor("No recording has all the sensors that the method needs.")
    needed = max(needs, key=lambda needed: sum(len(own) for has, own in by_sensors.items() if needed <= has))
    kept = [recording for recording in recordings if needed <= set(recording.sensors)]
    lacking = [f"{sensor} is missing for {who}" for sensor in sorted(needed) if (who := who_lacks(recordings, sensor))]
    if 2 * len(kept) < len(recordings):
        raise MissingSensor(f"The method needs sensors that most recordings do not have: {'; '.join(lacking)}.")
    sensors = common_sensors(kept)
    kept = [replace(r, signals=Signals({sensor: r.signals[sensor] for sensor in sensors})) for r in kept]
    return kept, [f"{lacks}. The method needs it, so those recordings were left out" for lacks in lacking]


def _needs(method: Method, available: Sequence[Sensor]) -> list[frozenset[Sensor]]:
    """What it cannot do without among these sensors. Nothing, if they are not enough."""
    with suppress(MissingSensor):
        chosen = method.choose_sensors(available)
        return [frozenset(sensor for sensor in chosen if sensor.kind not in method.also_uses)]
    return []
