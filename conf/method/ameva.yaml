_target_: harlab.methods.ameva.Ameva
window_s: 5.0
shift_s: 1.25
positions: null
barometer: true       # use the pressure where there is any
pressure_ends_s: 0.0  # average the pressure over this long at both ends of a window
leave_out: null       # activities to keep from training
search: single_pass   # the paper's; greedy is the original
prominence: 0.02      # single_pass ignores maxima that stand out by less than this share
unknown_threshold: 0.0  # below this confidence the output is "unknown"
