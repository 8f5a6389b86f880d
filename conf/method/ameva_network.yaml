# "harlab methods ameva_network" explains each key.
_target_: harlab.methods.ameva.AmevaNetwork
window_s: 5.0
shift_s: 1.25
positions: null
barometer: true
pressure_ends_s: 0.0
leave_out: null
hidden_units: 24
