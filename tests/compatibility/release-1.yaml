# What the first release (commit c6d2976) offered. Never take anything out of this file.
# A name comes with its arguments in order, a config with its keys, and a command with its flags.
names:
  harlab.Dataset: recordings name origin warnings
  harlab.Decision: emitted_s start_s end_s label confidence track
  harlab.Decisions: emitted_s start_s end_s label confidence track
  harlab.InputError: ''
  harlab.Interval: start_s end_s label
  harlab.Model: recogniser config origin
  harlab.Recording: name subject rate_hz signals tracks offset_s remembered warnings clock_s
  harlab.Sensor: position kind
  harlab.Signals: arrays
  harlab.datasets.actrectut.read_gesture: root
  harlab.datasets.actrectut.read_walk: root
  harlab.datasets.dsads.read_dsads: root only
  harlab.datasets.dsads_gestures.read_dsads_gestures: dsads_root utd_mhad_root gestures swing_kept seed
  harlab.datasets.files.Files: encoding delimiter decimal date_order rate_hz time_column time_unit columns label_column
    subject_column acc_unit gyro_unit mag_unit pressure_unit root layout position protocol label_clock max_gap_s
  harlab.datasets.hapt.read_hapt: root transitions
  harlab.datasets.hasc.read_hasc: root position max_gap_s encoding acc_unit
  harlab.datasets.mhealth.read_mhealth: root
  harlab.datasets.opportunity.read_opportunity: root
  harlab.datasets.pamap2.read_pamap2: root optional
  harlab.datasets.simulator.simulate: sensors rate_hz trials people time_scale uneven mounting_deg noise seed
  harlab.datasets.utd_mhad.read_utd_mhad: root worn_at
  harlab.evaluation.protocols.AfterChange: folds excerpt_s
  harlab.evaluation.protocols.CrossDataset: train_on train_root
  harlab.evaluation.protocols.Personal: train_share min_train_s
  harlab.evaluation.protocols.Remembered: forget mistakes downstream downstream_folds
  harlab.evaluation.protocols.SubjectOut: folds
  harlab.evaluation.protocols.WindowKFold: folds block_s
  harlab.evaluation.tuning.Nested: folds grid inner_folds metric
  harlab.learners.AmevaClassifier: search prominence unknown_threshold unknown_label
  harlab.learners.AmevaDiscretizer: search prominence
  harlab.learners.C45Classifier: confidence min_samples_leaf prune subtree_raising
  harlab.learners.Forest: trees extra min_samples_leaf balanced max_rows random_state
  harlab.learners.LinearSVM: C standardise max_rows
  harlab.learners.NearestNeighbours: neighbours max_rows
  harlab.learners.ameva.AmevaClassifier: search prominence unknown_threshold unknown_label
  harlab.learners.ameva.AmevaDiscretizer: search prominence
  harlab.learners.c45.C45Classifier: confidence min_samples_leaf prune subtree_raising
  harlab.learners.c45_growth.Tree: feature threshold left right counts
  harlab.learners.committee.Committee: trees hidden_units random_state
  harlab.learners.forest.Forest: trees extra min_samples_leaf balanced max_rows random_state
  harlab.learners.svm.LinearSVM: C standardise max_rows
  harlab.load_dataset: name config_dir
  harlab.load_model: path trusted_modules
  harlab.methods.Frames: ends values
  harlab.methods.FrontEnd: sensors rate_hz
  harlab.methods.Labeler: '* positions seed'
  harlab.methods.Method: '* positions seed'
  harlab.methods.Recogniser: '* positions seed'
  harlab.methods.Stream: recogniser
  harlab.methods.WindowFeatures: sensors rate_hz window_s shift_s
  harlab.methods.WindowRecogniser: '* positions seed window_s shift_s classifier'
  harlab.methods.accelerometer_only.AccelerometerOnly: '* positions seed window_s shift_s classifier'
  harlab.methods.ameva.Ameva: '* positions seed window_s shift_s classifier barometer pressure_ends_s leave_out
    search prominence unknown_threshold'
  harlab.methods.ameva.AmevaNetwork: '* positions seed window_s shift_s classifier barometer pressure_ends_s leave_out
    hidden_units'
  harlab.methods.ameva.AmevaTree: '* positions seed window_s shift_s classifier barometer pressure_ends_s leave_out'
  harlab.methods.combined_activity.CombinedActivity: '* positions seed base_activity local_parts trim max_templates
    window_s shift_s alpha peak axes in_a_row filter_step_s tube_g tube_average_s hold_s max_distance patience_s
    simultaneous rules'
  harlab.methods.combined_activity.CombinedDTW: '* positions seed window_s shift_s'
  harlab.methods.combined_activity.CombinedSVM: '* positions seed window_s shift_s'
  harlab.methods.combined_activity.baselines.CombinedDTW: '* positions seed window_s shift_s'
  harlab.methods.combined_activity.baselines.CombinedSVM: '* positions seed window_s shift_s'
  harlab.methods.combined_activity.method.CombinedActivity: '* positions seed base_activity local_parts trim max_templates
    window_s shift_s alpha peak axes in_a_row filter_step_s tube_g tube_average_s hold_s max_distance patience_s
    simultaneous rules'
  harlab.methods.combined_activity.parts.GestureTemplates: examples
  harlab.methods.combined_activity.parts.Part: postures behaviours gestures weights
  harlab.methods.forest.RandomForest: '* positions seed window_s shift_s classifier trees'
  harlab.methods.gesture_spotting.Bank: period labels templates limits
  harlab.methods.gesture_spotting.GestureSpotting: '* positions seed base_activity local_parts trim max_templates
    window_s shift_s max_distance patience_s cancel'
  harlab.methods.kinematic.Kinematic: '* positions seed window_s shift_s classifier beta heading'
  harlab.methods.labeling.AlignedLabeling: '* positions seed window_s hop_s shortest_s insertion_cost unlisted_cost
    omission_cost starts share use_names'
  harlab.methods.labeling.Labeling: '* positions seed window_s hop_s alpha variance_g2 shortest_s max_clusters beta
    penalties max_exact'
  harlab.methods.multiscale.Multiscale: '* positions seed steadiness scales_s shift_s trees max_rows use_mounting'
  harlab.methods.multiscale.method.Multiscale: '* positions seed steadiness scales_s shift_s trees max_rows use_mounting'
  harlab.methods.multiscale.mounting.Mounting: ups classes
  harlab.methods.response_time.ResponseTime: '* positions seed window_s shift_s short_window_s onset_s classifier
    hold_off_s tube_g tube_average_s static_labels detector filter_count filter_spacing_hz bandwidth_hz average_s
    threshold coefficients cepstrum_window_s cepstrum_hop_s cepstrum_reach peak_ratio'
  harlab.methods.response_time.method.ResponseTime: '* positions seed window_s shift_s short_window_s onset_s classifier
    hold_off_s tube_g tube_average_s static_labels detector filter_count filter_spacing_hz bandwidth_hz average_s
    threshold coefficients cepstrum_window_s cepstrum_hop_s cepstrum_reach peak_ratio'
  harlab.methods.sliding_window.SlidingWindow: '* positions seed window_s shift_s classifier'
  harlab.recording.Sensor: position kind
  harlab.run: overrides config_dir
  harlab.signals.Templates: templates
  harlab.signals.dtw.Templates: templates
  harlab.signals.dtw_distances: query templates
  harlab.signals.madgwick: acc gyro mag rate_hz beta
  harlab.signals.resample: samples from_hz to_hz
  harlab.signals.windows.cut: samples ends length
  harlab.testing.check_method: method recordings
  harlab.train: overrides config_dir warn
configs:
  dataset/actrectut_gesture: root
  dataset/actrectut_walk: root
  dataset/dsads: root
  dataset/dsads_gestures: dsads_root utd_mhad_root gestures swing_kept seed
  dataset/files: root layout protocol position columns time_column label_column subject_column rate_hz time_unit
    date_order label_clock acc_unit gyro_unit mag_unit pressure_unit encoding delimiter decimal max_gap_s
  dataset/hapt: root transitions
  dataset/hasc: root position max_gap_s encoding acc_unit
  dataset/mhealth: root
  dataset/opportunity: root
  dataset/pamap2: root optional
  dataset/sim_ameva: seed people time_scale rate_hz sensors trials
  dataset/sim_combined: seed people time_scale rate_hz sensors trials
  dataset/sim_hasc: seed people time_scale rate_hz sensors trials
  dataset/sim_kinematic: seed people time_scale rate_hz sensors trials
  dataset/sim_labeling: seed people time_scale rate_hz uneven sensors trials
  dataset/stairs_lift: root position vocabulary
  dataset/utd_mhad: root worn_at
  method/accelerometer_only: window_s shift_s classifier positions
  method/aligned_labeling: positions window_s hop_s shortest_s insertion_cost unlisted_cost omission_cost starts
    share use_names
  method/ameva: window_s shift_s positions barometer pressure_ends_s leave_out search prominence unknown_threshold
  method/ameva_network: window_s shift_s positions barometer pressure_ends_s leave_out hidden_units
  method/ameva_tree: window_s shift_s positions barometer pressure_ends_s leave_out
  method/combined_activity: positions base_activity tube_g tube_average_s hold_s window_s shift_s alpha peak axes
    in_a_row filter_step_s local_parts trim max_templates max_distance patience_s simultaneous rules
  method/combined_dtw: window_s shift_s positions
  method/combined_svm: window_s shift_s positions
  method/gesture_spotting: positions window_s shift_s base_activity local_parts trim max_templates max_distance
    patience_s cancel
  method/kinematic: window_s shift_s classifier positions beta heading
  method/labeling: positions window_s hop_s alpha variance_g2 shortest_s max_clusters beta penalties max_exact
  method/multiscale: steadiness scales_s shift_s positions trees max_rows use_mounting
  method/random_forest: window_s shift_s trees positions
  method/response_time: window_s shift_s short_window_s onset_s classifier positions hold_off_s tube_g tube_average_s
    static_labels detector filter_count filter_spacing_hz bandwidth_hz average_s threshold coefficients cepstrum_window_s
    cepstrum_hop_s cepstrum_reach peak_ratio
  method/sliding_window: window_s shift_s classifier positions
  protocol/after_change: folds excerpt_s
  protocol/cross_dataset: train_on train_root
  protocol/nested: folds grid inner_folds metric
  protocol/personal: train_share min_train_s
  protocol/remembered: forget mistakes downstream downstream_folds
  protocol/subject_out: folds
  protocol/window_kfold: folds block_s
  parallel/dask: backend n_jobs address
  parallel/joblib: backend n_jobs
  tracking/local: uri experiment
  classifier/ameva: search
  classifier/c45: confidence min_samples_leaf
  classifier/knn: neighbours max_rows
  classifier/naive_bayes: ''
  classifier/random_forest: trees
  classifier/svm: C max_rows
  experiment/ameva: ''
  experiment/combined_activity: ''
  experiment/comparison: ''
  experiment/kinematic: ''
  experiment/labeling: ''
  experiment/quick: ''
  experiment/response_time: ''
commands:
  run: --config-dir --json --cfg -m --multirun
  data list: --json --hash
  data fetch: --url --sha256
  data inspect: --config-dir --json --plot --recording
  reproduce: --config-dir
  compare: --config-dir --metric
  report: --config-dir --out
  ui: --config-dir --port
  train: --config-dir --out --force
  predict: --config-dir --out --plot --force
  label: --config-dir --sequence --out --force
  notebook: --out --force
  cache: --config-dir
