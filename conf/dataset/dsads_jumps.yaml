# Semi-synthetic: each DSADS person's own jumps, cut into their own walking.
_target_: harlab.datasets.public.dsads_jumps.read_dsads_jumps
dsads_root: null
inserted: jump  # walk is the control
length_s: 1.0
seed: ${seed}
