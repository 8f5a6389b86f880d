# Murao and Terada (2013), with every value that the paper gives, and none of harlab's additions.
defaults:
  - /method/labeling@_here_
  - _self_

window_s: 2.56
hop_s: 0.01        # one sample at its 100 Hz, and at any lower rate
centred: false
alpha: 5.0
alpha_unit: 32.0   # not given; on sim_labeling this brings the number of segments near that of its Table 4
variance_g2: 0.001
shortest_s: 0.0
max_clusters: 150  # not given; max_frames allows no more
beta: 0.4
penalties: printed
