_target_: harlab.datasets.public.dsads.read_dsads
root: null
