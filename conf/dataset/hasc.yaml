_target_: harlab.datasets.public.hasc.read_hasc
root: null
position: waist  # null takes each recording's own from its .meta file
max_gap_s: 0.25
encoding: null
acc_unit: null
device_signs: false  # true changes the sign of what Apple devices recorded
recordings: null     # sequences or all; null is the sequences of the public sample, and all of another corpus
