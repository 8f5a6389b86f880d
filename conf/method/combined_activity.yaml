_target_: harlab.methods.combined_activity.CombinedActivity
positions: null
base_activity: stand  # local activities are learned only as made during this one

# Posture, behaviour or gesture?
tube_g: 0.2
tube_average_s: 1.0
hold_s: 0.25
window_s: 3.2
shift_s: 0.16         # the paper's is 0.8
alpha: 0.6
peak: any             # first: the first local maximum of the autocorrelation, as printed
axes: pooled          # any: one constant axis makes a behaviour, as printed
in_a_row: 4
filter_step_s: 0.32   # between those four; at least shift_s

# Local activities
local_parts: null     # null: the right arm
trim: 0.15            # the share cut from each end of a template
max_templates: 6      # per gesture
max_distance: 0.9     # a worse DTW match is rejected; 1 is about as good as a motionless arm
patience_s: 0.64      # a gesture is output once no better match has come for this long
simultaneous: false   # false: only the most confident local activity
rules: null           # such as {fold_arms: {left_wrist: fold_arms, right_wrist: fold_arms}}
