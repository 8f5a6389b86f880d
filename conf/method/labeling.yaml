defaults:
  - override /protocol@_global_.protocol: remembered

_target_: harlab.methods.labeling.Labeling
positions: null
window_s: 2.56
hop_s: 0.32
alpha: 2.5            # a cut is a peak of the spectral transition this many times its median
variance_g2: 0.001    # or a crossing of this running variance
shortest_s: 2.56
max_clusters: null    # null: fewer than twice the activities
beta: 0.4             # clusters that share segments more than this are merged
penalties: explained  # or printed
max_exact: 10000000   # with more possible assignments, the search is bounded
alpha_unit: 1.0       # alpha counts this many medians
centred: true         # false: a window ends at its frame, as printed
max_frames: 1500      # the mixture is fitted on a sample of so many
