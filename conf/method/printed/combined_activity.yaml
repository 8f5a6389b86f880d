# Murao and Terada (2016), with every value that the paper gives, and none of harlab's additions.
defaults:
  - /method/combined_activity@_here_
  - _self_

base_activity: stand
tube_g: 0.2
tube_average_s: 1.0
hold_s: 0.25
window_s: 3.2
shift_s: 0.8
alpha: 0.6
peak: first
axes: any
in_a_row: 4
filter_step_s: 0.8
classes: by_activity
posture_mean: window
multiclass: one_vs_rest
trim: 0.0
max_templates: 1
longest_template_s: 3.2
max_distance: null
relative_distance: false
echo_share: 1.0
least_share: 0.0
follow: false
repeat: false
simultaneous: false
