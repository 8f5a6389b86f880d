# "harlab methods kinematic" explains each key.
_target_: harlab.methods.kinematic.Kinematic
window_s: 5.0
shift_s: null
classifier: c45
positions: null
beta: 0.1
heading: true
dominant: frequency
