# "harlab methods random_forest" explains each key.
_target_: harlab.methods.forest.RandomForest
window_s: 2.56
shift_s: 1.28
trees: 100
positions: null
train_shift_s: null
steadiness: 0.0
