"""One watch recording with air pressure, on stairs and in a lift. `dataset=files` reads it."""

from harlab.datasets.public.card import Card

CARD = Card(
    folder="stairs-lift",
    provides={"stairs_lift": None},
    sensors="wrist: acc, pressure, 45 Hz",
    people=1,
    size="7 min",
    terms="CC BY-SA 4.0",
    citation="github.com/iiMox/project_work_stairs_lift_detection",
    url="https://github.com/iiMox/project_work_stairs_lift_detection",
    by_hand=True,
    faults=("Keep only that recording's CSV in its folder. Its labels for the lift include the waiting.",),
)
