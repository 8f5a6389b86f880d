_target_: harlab.methods.forest.RandomForest
window_s: 2.56
shift_s: 1.28
trees: 100
positions: null
