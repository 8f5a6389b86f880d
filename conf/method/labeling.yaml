# "harlab methods labeling" explains each key.
defaults:
  - override /protocol@_global_.protocol: remembered

_target_: harlab.methods.labeling.Labeling
positions: null
window_s: 2.56
hop_s: 0.32
alpha: 2.5
variance_g2: 0.001
shortest_s: 2.56
max_clusters: null
beta: 0.4
penalties: explained
max_exact: 10000000
alpha_unit: 1.0
centred: true
max_frames: 1500
