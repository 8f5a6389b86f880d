_target_: harlab.datasets.public.actrectut.read_walk
root: null
