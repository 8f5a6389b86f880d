# The methods that have scores in scores.jsonl. Unlike the tasks, this list may grow.
#   config     overrides beside method=NAME. The peers' are the best of one menu on development data
#   budget     how much training it gets
#   tracks     those that it takes part in. By default all but gestures
#   tolerance  how far --verify lets its mean move. Gradient descent turns a processor's rounding into another model

ensemble: {kind: ours, budget: "2,000 batches of 16 excerpts, and multiscale's", tolerance: 0.03}
causal_net: {kind: ours, budget: 800 batches of 16 excerpts, tolerance: 0.03}
multiscale: {kind: ours, budget: "about 30,000 frames", tolerance: 0.01}
gesture_net: {kind: ours, budget: 400 batches for each network, tracks: [gestures], tolerance: 0.05}
gesture_spotting: {kind: ours, tracks: [gestures]}

tinyhar: &network
  kind: peer
  config: augmentation=full smoothing=hysteresis smoothing.steadiness=0.4 smoothing.drift=0.5
  budget: "until 800 batches of 32 windows gain nothing on held-out people, at most 6,000, then a quarter more"
  tolerance: 0.03
cnn: *network
deep_conv_lstm:
  <<: *network
  config: augmentation=full smoothing=vote
minirocket:
  kind: peer
  config: method.max_windows=8000 augmentation=full smoothing=none
  budget: "8,000 windows. Above 10,000, its paper has another classifier"
  tolerance: 0.01
random_forest:
  kind: peer
  config: method.window_s=0.64 method.shift_s=0.16 method.train_shift_s=0.64 augmentation=full smoothing=vote
  budget: at most 100,000 windows
gesture_forest: {kind: peer, budget: "at most 100,000 windows", tracks: [gestures]}  # its defaults are its choice

response_time: {kind: paper}
clock: {kind: paper}
sliding_window: {kind: paper}
kinematic: {kind: paper}
accelerometer_only: {kind: paper}
ameva: {kind: paper}
ameva_tree: {kind: paper}
ameva_network: {kind: paper, tolerance: 0.02}
combined_activity: {kind: paper, tracks: [gestures]}
combined_svm: {kind: paper, tracks: [gestures]}
combined_dtw: {kind: paper, tracks: [gestures]}

majority: {kind: chance}
