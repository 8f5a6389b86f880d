# "harlab methods deep_conv_lstm" explains each key.
_target_: harlab.methods.raw_windows.DeepConvLSTM
window_s: 1.28
shift_s: 0.16
speaks_for: now
steadiness: 1.0
positions: null
input_hz: 25.0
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
