# "harlab methods majority" explains each key.
_target_: harlab.methods.majority.Majority
shift_s: 0.16
positions: null
