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
remove_mean: true     # before the autocorrelation
in_a_row: 4
filter_step_s: 0.32   # between those four; at least shift_s

# Postures and behaviours
classes: by_part      # by_activity: an activity is a posture or a behaviour for the whole body, as printed
posture_mean: tube    # window: over 3.2 s, as printed
multiclass: pairwise  # or one_vs_rest, as printed

# Local activities
local_parts: null     # null: the right arm
trim: 0.15            # the share cut from each end of a template
max_templates: 6      # per gesture
max_distance: 0.9     # a worse DTW match is rejected; 1 is about as good as a motionless arm
relative_distance: true   # in units of each template's size
echo_share: 0.65      # of max_distance, while the last gesture is still in the window
least_share: 0.75     # a template is tried once the gesture may have lasted this share of it
follow: true          # match a gesture to its end, even if it looks constant for a while
repeat: true          # one run without constancy may hold several gestures
longest_template_s: null
patience_s: 0.64      # a gesture is output once no better match has come for this long
simultaneous: false   # false: only the most confident local activity
rules: null           # such as {fold_arms: {left_wrist: fold_arms, right_wrist: fold_arms}}
