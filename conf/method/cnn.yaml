# "harlab methods cnn" explains each key.
_target_: harlab.methods.raw_windows.CNN
window_s: 2.56
shift_s: 0.16
speaks_for: now
steadiness: 1.0
positions: null
input_hz: 50.0
vary: true
axes: auto
batches: 6000
batch_size: 32
check_every: 200
patience: 4
rejoin: 0.25
optimiser: muon
learning_rate: 0.003
device: auto
