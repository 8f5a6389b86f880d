_target_: harlab.datasets.actrectut.read_gesture
root: null
