_target_: harlab.methods.gesture_spotting.GestureSpotting
positions: null
window_s: 2.0         # for the activity
shift_s: 0.1
base_activity: stand  # gestures are learned only as made during this one
local_parts: null     # null: the right arm
trim: 0.15            # the share cut from each end of a template
max_templates: 6      # per gesture
max_distance: 0.8     # a worse match is rejected; 1 is about as good as a motionless arm
patience_s: 0.6       # a gesture is output once no better match has come for this long
cancel: true          # false leaves the background in
