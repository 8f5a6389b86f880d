_target_: harlab.datasets.public.daphnet.read_daphnet
root: null
only: null  # some trials, as in [S01R02,S02R01]
