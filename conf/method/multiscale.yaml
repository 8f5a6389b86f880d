# "harlab methods multiscale" explains each key.
_target_: harlab.methods.multiscale.Multiscale
steadiness: 1.0
scales_s: null
shift_s: 0.16
positions: null
trees: 50
max_rows: 30000
use_mounting: true
