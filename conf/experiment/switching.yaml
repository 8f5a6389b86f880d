# @package _global_
# Each method from jumpy to steady, to compare response times at equal rates of false switches.
sweep:
  multiscale:
    - &data dataset=hasc,hapt
    - &folds protocol.max_folds=8
    - method=multiscale
    - &steadiness method.steadiness=0,0.125,0.25,0.5,1,1.5,2,3,4
  windows:
    - *data
    - *folds
    - *steadiness
    - method=random_forest,sliding_window
    - method.shift_s=0.16
    - method.train_shift_s=1.28
    - method.window_s=0.32,0.64,1.28
  restarts:
    - *data
    - *folds
    - method=response_time,clock
    - method.hold_off_s=0.32,1.28
    - method.threshold=0.03,0.06,0.09,0.12,0.2
    - method.period_s=0.5,1,1.9,4,8
