# Version 1 of the benchmark. It is frozen: any change here is a new version, in a folder of its own.
# A task is a data set and its folds, as overrides. data.json holds its people, folds, classes and fingerprints.
# Sets with 12 people or more have two folds, and the others three. Every method gets accelerometers and gyroscopes alone.
version: 1
config: protocol=subject_out seed=0

tracks:
  live:
    title: Unseen people, live
    about: What a wearer sees at each moment, from a model that has never met them.
    metric: live_f1
    tasks: &unseen_people
      hasc: &hasc dataset=hasc protocol.folds=3
      hapt: &hapt dataset=hapt protocol.folds=2
      dsads: dataset=dsads dataset.segments=30 dataset.sensors=[acc,gyro] protocol.folds=3
      utd_mhad: dataset=utd_mhad protocol.folds=3
      selfback: dataset=selfback protocol.folds=2
      fallalld: &fallalld dataset=fallalld dataset.sensors=[acc,gyro] protocol.folds=2
      wisdm_watch: &wisdm_watch dataset=wisdm_watch protocol.folds=2
      classyglass: dataset=classyglass dataset.sensors=[acc,gyro] protocol.folds=2
      motionsense: &motionsense dataset=motionsense dataset.subjects=[sub01,sub02,sub03,sub04,sub05,sub06,sub07,sub08,sub09,sub10,sub11,sub12] protocol.folds=2
      umafall: &umafall dataset=umafall dataset.subjects=[subject02,subject04,subject06,subject09,subject12,subject14] dataset.sensors=[acc,gyro] protocol.folds=3
      weda_fall: dataset=weda_fall protocol.folds=2
      daphnet: dataset=daphnet dataset.only=[S01R02,S02R01,S02R02,S03R02,S03R03,S06R02,S07R02] protocol.folds=3
      hugadb: dataset=hugadb protocol.folds=2
      usc_had: &usc_had dataset=usc_had protocol.folds=2
      sim_hasc: &sim_hasc dataset=sim_hasc protocol.folds=3

  offline:
    title: Unseen people, offline
    about: The same models on finished recordings, with Viterbi smoothing, which looks ahead.
    metric: live_f1
    config: smoothing=viterbi
    tasks: *unseen_people

  few_labels:
    title: Few labels
    about: Trained on 20 s of each activity from three people, and live on unseen people.
    metric: live_f1
    config: protocol.train_people=3 protocol.train_s=20
    tasks: &four
      hapt: *hapt
      wisdm_watch: *wisdm_watch
      motionsense: *motionsense
      usc_had: *usc_had
      sim_hasc: *sim_hasc

  transfer:
    title: Transfer
    about: Trained on all of another data set, and live on the activities and sensors that the two share.
    metric: live_f1
    tasks:
      hapt→hasc: dataset=hasc protocol=cross_dataset protocol.train_on=hapt
      selfback→wisdm_watch: dataset=wisdm_watch protocol=cross_dataset protocol.train_on=selfback
      hapt→motionsense: dataset=motionsense dataset.subjects=[sub01,sub02,sub03,sub04,sub05,sub06,sub07,sub08,sub09,sub10,sub11,sub12] protocol=cross_dataset protocol.train_on=hapt
      hapt→usc_had: dataset=usc_had protocol=cross_dataset protocol.train_on=hapt

  turned:
    title: A turned sensor
    about: As the live track, but each test person's sensor is turned by 90° about a random axis.
    metric: live_f1
    config: perturbation=rotation perturbation.amount=90
    tasks: *four

  gestures:
    title: Gestures and falls
    about: Short events in a stream, made by unseen people. Chance never says one, and scores 0.
    metric: event_f1
    tasks:
      actrectut_gesture: dataset=actrectut_gesture protocol.folds=2
      dsads_gestures: dataset=dsads_gestures dataset.segments=30 protocol.folds=3
      fallalld: dataset=fallalld dataset.device=wrist dataset.sensors=[acc] dataset.resample_hz=50 protocol.folds=2
      umafall: *umafall
      # Most of its falls were recorded at another rate than its other trials, which could give them away.
      weda_fall: dataset=weda_fall dataset.resample_hz=20 protocol.folds=2
