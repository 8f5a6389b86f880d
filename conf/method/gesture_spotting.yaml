# "harlab methods gesture_spotting" explains each key.
_target_: harlab.methods.gesture_spotting.GestureSpotting
positions: null
window_s: 2.0
shift_s: 0.1
base_activity: stand
local_parts: null
trim: 0.15
max_templates: 6
max_distance: 0.8
patience_s: 0.6
cancel: true
