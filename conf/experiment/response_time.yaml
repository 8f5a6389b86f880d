# @package _global_
# Five of HASC's 18 recordings have the phone upside down or on its side, so Table 5 is made with and without them.
sweep:
  proposed:
    - &data dataset=hasc,sim_hasc
    - &methods method=printed/response_time,response_time,clock,majority
    - &both protocol=window_kfold,subject_out
  proposed/upright: [&hasc dataset=hasc, &upright dataset.mounting=usual, *methods, *both]
  # Table 5. A shift is never longer than its window.
  conventional/320: [*data, &svm method=sliding_window, *both, method.window_s=0.32, "method.shift_s=0.01,0.16,0.32"]
  conventional/640: [*data, *svm, *both, method.window_s=0.64, "method.shift_s=0.01,0.16,0.32,0.64"]
  conventional/1280: [*data, *svm, *both, method.window_s=1.28, "method.shift_s=0.01,0.16,0.32,0.64,1.28"]
  conventional/2560: [*data, *svm, *both, method.window_s=2.56, "method.shift_s=0.01,0.16,0.32,0.64,1.28"]
  conventional/upright_320: [*hasc, *upright, *svm, *both, method.window_s=0.32, method.shift_s=0.32]
  conventional/upright_2560: [*hasc, *upright, *svm, *both, method.window_s=2.56, "method.shift_s=0.16,1.28"]
  open_values:  # those that the paper does not give
    - *data
    - &printed method=printed/response_time
    - &seen protocol=window_kfold
    - &open method.threshold=0.03,0.06,0.12,0.2
    - &hold method.hold_off_s=0.32,1.28
  open_values/upright: [*hasc, *upright, *printed, *seen, *open, *hold]
  coefficients:  # Tables 1 and 2. "[1,2,3,4,5]" and 5 are the same.
    - *data
    - *printed
    - method.detector=spectral_transition
    - method.coefficients=[1,2,3],[4,5,6],[7,8,9],[1,4,7],[2,5,8],[3,6,9],[1,3,5,7,9],[2,4,6,8,10],[6,7,8,9,10],5,7,8,9,10,11,12,13,14,15
  after_change:  # Table 4
    - *data
    - *svm
    - protocol=after_change
    - method.window_s=0.16,0.32,0.64,1.28,2.56
  filters:
    - *data
    - method=response_time
    - method.filter_count=4,8,12,16
    - method.threshold=0.03,0.06,0.12,0.2,2  # 2 is never reached, which leaves the tube alone
  clocks:
    - *data
    - method=clock
    - method.period_s=1,1.9,3,4,6
  script_clock: [dataset=hasc, method=clock, method.period_s=10]
