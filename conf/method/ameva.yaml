# "harlab methods ameva" explains each key.
_target_: harlab.methods.ameva.Ameva
window_s: 5.0
shift_s: 1.25
positions: null
barometer: true
pressure_ends_s: 0.0
leave_out: null
search: single_pass
prominence: 0.02
unknown_threshold: 0.0
