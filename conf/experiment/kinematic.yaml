# @package _global_
sweep:
  classifiers:  # Tables 2, 4 and 5
    - &data dataset=dsads,umafall,sim_kinematic
    - &complete dataset.complete=true  # of umafall, the trials with the tag at the waist
    - method=printed/kinematic
    - protocol=window_kfold,subject_out
    - method.positions=[any_arm,any_leg,any_trunk]
    - method.classifier=c45,naive_bayes,svm,knn
  sensors:  # Table 3, and the pairs
    - *data
    - *complete
    - method=printed/kinematic
    - protocol=window_kfold,subject_out
    - method.positions=[any_arm],[any_leg],[any_trunk],[any_arm,any_leg],[any_arm,any_trunk],[any_leg,any_trunk]
  baseline:
    - *data
    - *complete
    - method=accelerometer_only
    - protocol=window_kfold,subject_out
  windows/short_trials:
    - dataset=umafall
    - *complete
    - method=printed/kinematic
    - protocol=window_kfold,subject_out
    - method.positions=[any_arm,any_leg,any_trunk]
    - method.window_s=0.5,1,2,5,10
  windows:
    - dataset=dsads,sim_kinematic
    - method=printed/kinematic
    - protocol=window_kfold,subject_out
    - method.positions=[any_arm,any_leg,any_trunk]
    - method.window_s=0.5,1,2,5,10,20
  heading:
    - *data
    - *complete
    - method=printed/kinematic
    - protocol=window_kfold,subject_out
    - method.positions=[any_arm,any_leg,any_trunk]
    - method.heading=true,false
  open_values:  # those that the paper does not give, or gives in two ways
    - *data
    - *complete
    - method=printed/kinematic
    - protocol=window_kfold
    - method.positions=[any_arm,any_leg,any_trunk]
    - method.beta=0.033,0.1,0.3
    - method.dominant=frequency,height
  same_positions:  # a baseline with the method's three positions and its classifier
    - *data
    - *complete
    - method=sliding_window
    - protocol=window_kfold,subject_out
    - method.positions=[any_arm,any_leg,any_trunk]
    - method.window_s=5
    - method.shift_s=null
    - method.classifier=c45
