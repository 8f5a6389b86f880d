# "harlab methods ensemble" explains each key.
_target_: harlab.methods.ensemble.Ensemble
steadiness: 1.0
positions: null
input_hz: 50.0
use_mounting: true
batches: 2000
trees: 50
device: auto
