# Chance: always the activity that lasted longest in training.
_target_: harlab.methods.majority.Majority
shift_s: 0.16
positions: null
