_target_: harlab.datasets.actrectut.read_walk
root: null
