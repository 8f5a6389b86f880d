# "harlab methods combined_activity" explains each key.
_target_: harlab.methods.combined_activity.CombinedActivity
positions: null
base_activity: stand

# Posture, behaviour or gesture?
tube_g: 0.2
tube_average_s: 1.0
hold_s: 0.25
window_s: 3.2
shift_s: 0.16
alpha: 0.6
peak: any
axes: pooled
remove_mean: true
in_a_row: 4
filter_step_s: 0.32

# Postures and behaviours
classes: by_part
posture_mean: tube
multiclass: pairwise

# Local activities
local_parts: null
trim: 0.15
max_templates: 6
max_distance: 0.9
relative_distance: true
echo_share: 0.65
least_share: 0.75
follow: true
repeat: true
longest_template_s: null
patience_s: 0.64
simultaneous: false
rules: null
