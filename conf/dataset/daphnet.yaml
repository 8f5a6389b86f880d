_target_: harlab.datasets.public.daphnet.read_daphnet
root: null
