_target_: harlab.methods.combined_activity.CombinedSVM
window_s: 3.2
shift_s: 0.8
positions: null
parts: arm   # or all; positions overrides it
in_a_row: 2  # steps that must agree on a gesture; the paper has no such filter here
