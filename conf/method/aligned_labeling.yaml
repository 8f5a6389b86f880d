defaults:
  - override /protocol@_global_.protocol: remembered

_target_: harlab.methods.labeling.AlignedLabeling
positions: null
window_s: 2.0
hop_s: 0.5
shortest_s: 2.5       # no bout is shorter
insertion_cost: 12.0  # of an activity that was forgotten; higher trusts the sequence more
unlisted_cost: 4.0    # of a stretch that is none of the activities
omission_cost: 40.0   # of an entry that never happened
starts: 90
share: true           # learn from the study's other recordings
use_names: true       # take it that whoever sits is still, and whoever walks is not
