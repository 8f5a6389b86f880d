_target_: harlab.datasets.public.actrectut.read_gesture
root: null
