_target_: harlab.methods.accelerometer_only.AccelerometerOnly
window_s: 5.0
shift_s: null
classifier: svm
positions: null  # of these it takes one: the waist, or else the torso, or else the first
