# @package _global_
# multiscale beside each other method twice: with its defaults, and with all that multiscale has. That is a decision
# every 0.16 s, the switch that waits for evidence, and a window that suits the data, chosen among the training people.
sweep:
  defaults:
    - &data dataset=hasc,hapt,dsads
    - &folds protocol.max_folds=8
    - method=multiscale,random_forest,sliding_window,response_time,ameva,kinematic,clock,majority
  tuned:
    - *data
    - *folds
    - method=random_forest,sliding_window,ameva,kinematic
    - method.shift_s=0.16
    - method.train_shift_s=1.28
    - protocol=nested
    - protocol.inner_folds=2
    - "protocol.grid={window_s:[0.64,1.28,2.56],steadiness:[0,0.25,1]}"
  tuned_response_time:
    - *data
    - *folds
    - method=response_time
    - protocol=nested
    - protocol.inner_folds=2
    - "protocol.grid={window_s:[1.28,2.56],shift_s:[0.32,1.28],threshold:[0.06,0.12]}"
