_target_: harlab.datasets.dsads.read_dsads
root: null
