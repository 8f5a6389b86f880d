# @package _global_
sweep:
  proposed:
    - dataset=hasc,sim_hasc
    - method=response_time
    - protocol=subject_out,window_kfold
  coefficients:  # Tables 1 and 2. "[1,2,3,4,5]" and 5 are the same.
    - dataset=hasc,sim_hasc
    - method=response_time
    - method.detector=spectral_transition
    - method.coefficients=[1,2,3],[4,5,6],[7,8,9],[1,4,7],[2,5,8],[3,6,9],[1,3,5,7,9],[2,4,6,8,10],[6,7,8,9,10],5,7,8,9,10,11,12,13,14,15
  after_change:  # Table 4
    - dataset=hasc,sim_hasc
    - method=sliding_window
    - protocol=after_change
    - method.window_s=0.16,0.32,0.64,1.28,2.56
  # Table 5. A shift is never longer than its window.
  conventional_320: [&data "dataset=hasc,sim_hasc", &method method=sliding_window, &both "protocol=subject_out,window_kfold", &rows method.classifier.max_rows=4000, method.window_s=0.32, "method.shift_s=0.01,0.16,0.32"]
  conventional_640: [*data, *method, *both, *rows, method.window_s=0.64, "method.shift_s=0.01,0.16,0.32,0.64"]
  conventional_1280: [*data, *method, *both, *rows, method.window_s=1.28, "method.shift_s=0.01,0.16,0.32,0.64,1.28"]
  conventional_2560: [*data, *method, *both, *rows, method.window_s=2.56, "method.shift_s=0.01,0.16,0.32,0.64,1.28"]
  filters:
    - dataset=hasc,sim_hasc
    - method=response_time
    - method.filter_count=4,8,12,16
    - method.threshold=0.01,0.02,0.04,0.08
