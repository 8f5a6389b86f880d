# The data sets that shaped each method's defaults. For that method they are development data, and its scores on them
# are somewhat optimistic. Every other data set is confirmation data for it. All tables take their marks from here.
# A shaped_by.yaml in a --config-dir adds methods of your own. printed/NAME counts as NAME.
# `lends` names the keys that switch on a part of that method. Any run that uses the part shares the method's data.

sliding_window:
  data: [hasc]
  how: Its paper chose the window and the classifier on HASC recordings.
response_time: &response_time
  data: [hasc, hapt]
  how: >-
    Its paper chose its values on HASC recordings. The detector's open ones were chosen on the HASC Logger sequences of
    five other people, and on half of HAPT.
clock: *response_time

kinematic: &nothing
  data: []
  how: They are its paper's, or first choices.
accelerometer_only: *nothing
ameva:
  data: [hasc]
  how: They are its paper's. Its single pass became the default after both searches were seen on HASC.
ameva_network: *nothing
ameva_tree: *nothing
random_forest: &first
  data: []
  how: They are first choices.
majority: *first

combined_activity: &combined
  data: [dsads, dsads_gestures, dsads_jumps, utd_mhad, sim_combined]
  how: Four of the eight people of dsads_gestures, which is made from DSADS and UTD-MHAD, and sim_combined with another seed.
combined_svm: *combined
combined_dtw: *combined
gesture_forest:
  data: [dsads, dsads_gestures, dsads_jumps, utd_mhad, actrectut_gesture, fallalld]
  how: They are the best of the benchmark's menu, on one split each of ActRecTut, dsads_gestures and FallAllD.
gesture_spotting:
  data: [dsads, dsads_gestures, dsads_jumps, utd_mhad, sim_combined, actrectut_gesture]
  how: As for combined_activity, and both of ActRecTut's people.
gesture_net:
  data: [hasc, hapt, dsads, dsads_gestures, dsads_jumps, utd_mhad, sim_combined, actrectut_gesture, actrectut_walk]
  how: >-
    Four people of dsads_gestures and one of sim_combined, both with seed 5, and both of ActRecTut's people. Its network of
    the activities is causal_net's.

multiscale:
  data: [hasc, hapt, dsads, dsads_gestures, dsads_jumps, actrectut_walk]
  how: The HASC sample, the HASC Logger sequences, HAPT, DSADS and ActRecTut's walk. Its adaptation, on HASC, HAPT and DSADS.
  lends: [method.steadiness, smoothing=hysteresis]
causal_net:
  data: [hasc, hapt, dsads, dsads_gestures, dsads_jumps, actrectut_walk]
  how: The HASC sample, HAPT and DSADS, also for its adaptation. Its hysteresis is multiscale's.
  lends: [augmentation=full, augmentation=rotation]
ensemble:
  data: [hasc, hapt, dsads, dsads_gestures, dsads_jumps, actrectut_walk, utd_mhad, selfback, fallalld,
    wisdm_watch, classyglass]
  how: Its members' own data. Its weights, its batches and its smoothing were chosen on the benchmark's development data.
pretrained:
  data: [hasc, hapt, dsads, dsads_gestures, dsads_jumps, actrectut_walk, selfback, fallalld, wisdm_watch, classyglass]
  how: It is a causal_net. It learned from five data sets, and its design was chosen on those, HASC and HAPT.
  lends: [method.start_model=pretrained, method.model=pretrained]
saved_model:
  data: []
  how: It has no defaults. A run shares the data of the method that the model was trained with.
raw_windows: &raw_windows
  data: [hasc, hapt, dsads, dsads_gestures, dsads_jumps, actrectut_walk]
  how: The augmentation and the smoothing are causal_net's. The window and the optimiser were chosen on HASC and HAPT.
minirocket: *raw_windows
cnn: &peer_network
  data: [hasc, hapt, dsads, dsads_gestures, dsads_jumps, actrectut_walk, utd_mhad]
  how: As for raw_windows. When its training stops was chosen on UTD-MHAD.
deep_conv_lstm: *peer_network
tinyhar: *peer_network

viterbi:
  data: [hasc]
  how: Its keys have first choices, which were kept after others had been tried on HASC. Its sharpening was chosen there.
  lends: [smoothing=viterbi]

labeling: &labelers
  data: [hasc, hapt, actrectut_walk, sim_labeling]
  how: >-
    The HASC sample, the HASC Logger sequences, eight people of HAPT, ActRecTut's walk and sim_labeling. For
    printed/labeling, alpha_unit was set on sim_labeling, by the number of segments and not by a score.
aligned_labeling: *labelers  # the weights of a model's advice and of postures were chosen with the seeds 10 to 12
