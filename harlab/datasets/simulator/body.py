"""A body of jointed segments, and what a sensor fixed to one of them measures. x is north and z is up."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from harlab.recording import STANDARD_GRAVITY, Array

POSITIONS = ("waist", "torso", "right_wrist", "left_wrist", "right_ankle", "left_ankle")
EARTH_FIELD_UT = np.array([24.0, 0.0, -41.0])
HPA_PER_M = 0.12
NOISE = {"acc": 0.012, "gyro": 0.01, "mag": 0.5, "pressure": 0.015}
BIAS = {"acc": 0.015, "gyro": 0.004, "mag": 1.0, "pressure": 6.0}


class Pose(NamedTuple):
    """A segment's rotation matrices (its frame to the world's) and the path of a point on it."""

    rotation: Array
    place_m: Array


def _turn(axis: int, degrees: Array) -> Array:
    matrices = np.zeros((len(degrees), 3, 3))
    a, b, cos, sin = (axis + 1) % 3, (axis + 2) % 3, np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    matrices[:, axis, axis], matrices[:, a, a], matrices[:, b, b] = 1, cos, cos
    matrices[:, b, a], matrices[:, a, b] = sin, -sin
    return matrices


def _further(pose: Pose, offset_m: tuple[float, float, float], size: float) -> Array:
    return pose.place_m + pose.rotation @ (size * np.array(offset_m))


def pose_at(position: str, joints: Mapping[str, Array], pelvis_m: Array, size: float) -> Pose:
    """Follow the chain of joints from the pelvis to a position."""
    hips = Pose(_turn(2, joints["heading"]), pelvis_m)
    trunk = Pose(
        hips.rotation @ _turn(1, joints["lean"]) @ _turn(0, joints["roll"]) @ _turn(2, joints["twist"]), pelvis_m
    )
    if position in ("waist", "torso"):
        return Pose(
            trunk.rotation, _further(trunk, (0.1, -0.08, 0.05) if position == "waist" else (0.1, 0, 0.35), size)
        )
    side, _, limb = position.partition("_")
    left = 1 if side == "left" else -1
    if limb == "ankle":
        thigh = Pose(hips.rotation @ _turn(1, -joints[f"{side}_hip"]), _further(hips, (0, left * 0.09, 0), size))
        shank = Pose(thigh.rotation @ _turn(1, joints[f"{side}_knee"]), _further(thigh, (0, 0, -0.43), size))
        return Pose(shank.rotation, _further(shank, (0, 0, -0.36), size))
    raised = trunk.rotation @ _turn(1, -joints[f"{side}_shoulder"]) @ _turn(0, left * joints[f"{side}_spread"])
    upper = Pose(raised, _further(trunk, (0, left * 0.19, 0.48), size))
    lower = Pose(raised @ _turn(1, -joints[f"{side}_elbow"]), _further(upper, (0, 0, -0.3), size))
    return Pose(lower.rotation, _further(lower, (0, 0, -0.24), size))


def measure(kind: str, pose: Pose, mounting: Rotation, rate_hz: float) -> Array:
    """What an ideal sensor reads, in harlab's units."""
    to_world = pose.rotation @ mounting.as_matrix()
    if kind == "pressure":
        return 1005 - HPA_PER_M * pose.place_m[:, 2:]
    if kind == "gyro":
        spin = to_world.transpose(0, 2, 1) @ np.gradient(to_world, 1 / rate_hz, axis=0)
        return (spin[:, [2, 0, 1], [1, 2, 0]] - spin[:, [1, 2, 0], [2, 0, 1]]) / 2
    if kind == "mag":
        return EARTH_FIELD_UT @ to_world
    acceleration = np.pad(np.diff(pose.place_m, 2, axis=0), ((1, 1), (0, 0)), "edge") * rate_hz**2
    return np.einsum("tij,ti->tj", to_world, acceleration / STANDARD_GRAVITY + (0, 0, 1))
