# @package _global_
# The paper trained on the people whom it tested, which `personal` repeats. It had one sensor, and one class for all
# postures, which the magnitude of the acceleration cannot tell apart.
sweep:
  methods:
    - dataset=hasc,sim_ameva
    - &methods method=printed/ameva,ameva_network,ameva_tree
    - &protocols protocol=personal,subject_out
    - &half protocol.train_share=0.5
    - &folds protocol.max_folds=8
    - &prominence method.prominence=0,0.02,0.05,0.1,0.2
    - &units method.hidden_units=8,24,72
  methods/hapt:
    [dataset=hapt, &hapt "dataset.labels={sit:immobile,stand:immobile,lie:immobile}",
     *methods, *protocols, *half, *folds, *prominence, *units]
  methods/dsads:
    [dataset=dsads, &torso "dataset.positions=[torso]",
     &dsads "dataset.labels={sit:immobile,stand:immobile,lie_back:immobile,lie_side:immobile}",
     *methods, *protocols, *half, *folds, *prominence, *units]
  greedy: ["dataset=hasc,sim_ameva", &original method=printed/ameva, &greedy method.search=greedy, *protocols, *half, *folds]
  greedy/hapt: [dataset=hapt, *hapt, *original, *greedy, *protocols, *half, *folds]
  greedy/dsads: [dataset=dsads, *torso, *dsads, *original, *greedy, *protocols, *half, *folds]
  tuned: ["dataset=hasc,sim_ameva", &rivals "method=printed/ameva,ameva_network", &nested protocol=nested, &by protocol.metric=f1, *folds,
          &grid "protocol.grid={prominence:[0,0.02,0.1],hidden_units:[8,24,72]}"]
  tuned/hapt: [dataset=hapt, *hapt, *rivals, *nested, *by, *folds, *grid]
  tuned/dsads: [dataset=dsads, *torso, *dsads, *rivals, *nested, *by, *folds, *grid]
  unknown:
    - dataset=hasc
    - method=printed/ameva
    - method.leave_out=stay,walk,jog,skip,stUp,stDown
    - method.unknown_threshold=0.7
  barometer:
    - dataset=stairs_lift,sim_ameva
    - method=printed/ameva,ameva_network
    - protocol=personal
    - *half
    - method.barometer=true,false
