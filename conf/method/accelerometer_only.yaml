# "harlab methods accelerometer_only" explains each key.
_target_: harlab.methods.accelerometer_only.AccelerometerOnly
window_s: 5.0
shift_s: null
classifier: svm
positions: null
