# @package _global_
# Every recogniser on every real data set that is present. "harlab compare" makes its tables.
sweep:
  defaults:
    - &data "dataset=hasc,hapt,dsads,actrectut_walk,actrectut_gesture,utd_mhad,pamap2,mhealth,opportunity,selfback,\
      fallalld,wisdm_watch,classyglass,motionsense,umafall,weda_fall,daphnet,hugadb,usc_had"
    - "method=ensemble,causal_net,multiscale,minirocket,cnn,deep_conv_lstm,tinyhar,random_forest,sliding_window,\
      response_time,kinematic,accelerometer_only,ameva,ameva_network,ameva_tree,gesture_net,gesture_spotting,\
      gesture_forest,combined_activity,combined_svm,combined_dtw,clock,majority"
    - &folds protocol.max_folds=5
  tuned:  # the best baseline with multiscale's short step and its switch that waits, and a choice of three windows
    - *data
    - *folds
    - method=random_forest
    - method.shift_s=0.16
    - method.train_shift_s=1.28
    - protocol=nested
    - protocol.inner_folds=2
    - "protocol.grid={window_s:[0.64,1.28,2.56],steadiness:[0,0.25,1]}"
  transfer:  # the data sets that have walking, stairs and a sensor on the trunk or the leg
    - dataset=hasc,hapt,dsads,pamap2,mhealth,motionsense,umafall
    - method=causal_net,multiscale,random_forest
    - protocol=cross_dataset
    - protocol.train_on=hasc,hapt,dsads,pamap2,mhealth,motionsense,umafall
