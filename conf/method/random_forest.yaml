_target_: harlab.methods.forest.RandomForest
window_s: 2.56
shift_s: 1.28
trees: 100
positions: null
train_shift_s: null  # between training windows; null is shift_s
steadiness: 0.0      # above 0, the output waits for this much evidence before it switches
