# "harlab methods gesture_forest" explains each key.
_target_: harlab.methods.gesture_forest.GestureForest
window_s: 1.6
shift_s: 0.2
positions: null
parts: arm
in_a_row: 4
trees: 100
min_samples_leaf: 2
