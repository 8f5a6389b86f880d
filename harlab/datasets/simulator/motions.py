"""The repertoire: how the joints move in each activity, hand posture and gesture. Angles are in degrees."""

from typing import NamedTuple


class Motion(NamedTuple):
    """Mean joint angles, and how they swing once per stride. Flexion is forward."""

    lean: float = 0.0  # the trunk's; -90 is lying on the back
    hip: float = 0.0
    knee: float = 3.0
    shoulder: float = 3.0
    elbow: float = 10.0
    spread: float = 6.0  # the arms' angle away from the trunk
    height_m: float = 0.0  # the pelvis, against standing
    stride_hz: float = 0.5
    hip_swing: float = 0.0
    knee_swing: float = 0.0
    arm_swing: float = 0.0
    elbow_swing: float = 0.0
    twist: float = 0.0
    bounce_m: float = 0.0  # once per step
    hop_m: float = 0.0  # twice per step
    surge_m: float = 0.0
    climb_m_s: float = 0.0
    together: float = 0.0  # 1: both sides move in phase
    fidget: float = 0.4  # slow wandering of the arms
    turning: float = 0.5  # slow wandering of the heading, per second
    shake_g: float = 0.0  # vibration from a vehicle or the road


_SIT = Motion(lean=-8, hip=85, knee=85, shoulder=10, elbow=65, height_m=-0.4)
_WALK = Motion(
    lean=3, hip=8, knee=28, elbow=20, stride_hz=0.92, hip_swing=20, knee_swing=24, arm_swing=16, elbow_swing=8,
    twist=5, bounce_m=0.018, hop_m=0.001, surge_m=0.011, fidget=1.5, turning=5,
)  # fmt: skip
_RUN = _WALK._replace(
    lean=8, hip=18, knee=50, elbow=85, stride_hz=1.35, hip_swing=26, knee_swing=36, arm_swing=25, bounce_m=0.032
)

MOTIONS = {
    "stand": Motion(),
    "sit": _SIT,
    "lie": Motion(lean=-88, hip=92, knee=8, shoulder=0, elbow=15, height_m=-0.8, fidget=0.2, turning=0),
    "kneel": Motion(lean=4, knee=92, height_m=-0.42),
    "walk": _WALK,
    "walk_slow": _WALK._replace(stride_hz=0.68, hip_swing=14, knee_swing=19, arm_swing=8, bounce_m=0.012),
    "run": _RUN,
    "skip": _RUN._replace(lean=3, elbow=50, stride_hz=0.85, arm_swing=32, bounce_m=0.04, hop_m=0.012),
    "jump": Motion(
        hip=22, knee=38, elbow=45, stride_hz=2, hip_swing=14, knee_swing=26, arm_swing=14, together=1, bounce_m=0.014
    ),
    "stairs_up": _WALK._replace(lean=10, hip=32, knee=48, stride_hz=0.8, arm_swing=10, bounce_m=0.024, climb_m_s=0.27),
    "stairs_down": _WALK._replace(
        lean=0, hip=20, knee=46, stride_hz=1, hip_swing=11, arm_swing=9, bounce_m=0.024, hop_m=0.0025, climb_m_s=-0.33
    ),
    "cycle": Motion(
        lean=28,
        hip=55,
        knee=72,
        shoulder=75,
        elbow=20,
        height_m=-0.1,
        stride_hz=1.1,
        hip_swing=21,
        knee_swing=34,
        arm_swing=1,
        twist=2,
        turning=4,
        shake_g=0.03,
    ),
    "drive": _SIT._replace(lean=-18, knee=55, shoulder=35, elbow=50, fidget=4, turning=3, shake_g=0.04),
    "computer_work": _SIT._replace(lean=6, shoulder=25, elbow=72, stride_hz=1.6, elbow_swing=0.8, fidget=1.5),
    "watch_tv": _SIT._replace(lean=-24, hip=78, knee=55, elbow=50, fidget=1),
    "read": _SIT._replace(shoulder=15, elbow=100, fidget=2),
    "wash_dishes": Motion(
        lean=14, shoulder=32, elbow=70, stride_hz=1.5, arm_swing=4, elbow_swing=7, fidget=6, turning=3
    ),
    "put_away_groceries": Motion(
        lean=10,
        shoulder=50,
        elbow=50,
        stride_hz=0.3,
        hip_swing=8,
        knee_swing=6,
        arm_swing=32,
        twist=12,
        fidget=12,
        turning=20,
    ),
    "clean_floor": Motion(
        lean=22,
        hip=10,
        knee=14,
        shoulder=38,
        elbow=45,
        stride_hz=0.7,
        hip_swing=4,
        arm_swing=16,
        twist=9,
        together=1,
        fidget=6,
        turning=14,
    ),
    "put_on_shoes": Motion(
        lean=62, hip=50, knee=65, shoulder=70, elbow=30, height_m=-0.35, stride_hz=0.9, elbow_swing=12, fidget=10
    ),
}
MOTIONS |= {"stay": MOTIONS["stand"], "immobile": MOTIONS["stand"], "jog": _RUN}
MOTIONS |= {"stUp": MOTIONS["stairs_up"], "stDown": MOTIONS["stairs_down"]}

# The right arm's (shoulder, elbow, spread).
HAND_POSTURES = {"hold_mobile": (35, 140, 20), "raise_hand": (165, 12, 12)}

# The poses that the right arm passes through, at even times, and the seconds that this takes.
GESTURES = {
    "chop": (1.5, [(90, 70, 8), (130, 60, 8), (45, 15, 8)]),
    "throw": (1.8, [(70, 100, 45), (140, 115, 55), (85, 10, 15), (40, 15, -10)]),
    "punch": (1.4, [(-5, 115, 10), (85, 5, 0), (10, 105, 10)]),
    "clockwise": (2.2, [(60, 20, 5), (90, 20, -25), (120, 20, 5), (90, 20, 38), (60, 20, 5)]),
    "counter_clockwise": (2.2, [(60, 20, 5), (90, 20, 38), (120, 20, 5), (90, 20, -25), (60, 20, 5)]),
}
