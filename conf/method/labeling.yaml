defaults:
  - override /protocol: remembered

_target_: harlab.methods.labeling.Labeling
positions: null
window_s: 2.56
hop_s: 0.16
alpha: 3.0            # a cut is a peak of the spectral transition this many times its median
variance_g2: 0.001    # or a crossing of this running variance
shortest_s: 1.0
max_clusters: 30
beta: 0.4             # clusters that share segments more than this are merged
penalties: explained  # or printed
max_exact: 10000000   # with more possible assignments, the search is bounded
