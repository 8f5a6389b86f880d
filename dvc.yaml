# DVC sees only the dependencies that it is told of, so each stage lists the configs that its sweep composes.
# A test keeps the lists true. The data folder and any overrides are in params.yaml.
stages:
  data:
    cmd: mkdir -p results && HARLAB_DATA=${data} harlab data list --json --hash > results/data.json
    deps: ["${data}", harlab/datasets]
    outs:
      - results/data.json

  response_time:
    cmd: HARLAB_DATA=${data} harlab reproduce response_time ${overrides.response_time}
    deps:
      - results/data.json
      - harlab
      - constraints.txt
      - conf/config.yaml
      - conf/shaped_by.yaml
      - conf/classifier
      - conf/protocol
      - conf/experiment/response_time.yaml
      - experiments/response_time
      - experiments/shared.py
      - conf/dataset/hasc.yaml
      - conf/dataset/sim_hasc.yaml
      - conf/method/printed/response_time.yaml
      - conf/method/response_time.yaml
      - conf/method/clock.yaml
      - conf/method/majority.yaml
      - conf/method/sliding_window.yaml
    outs:
      - results/reports/response_time

  kinematic:
    cmd: HARLAB_DATA=${data} harlab reproduce kinematic ${overrides.kinematic}
    deps:
      - results/data.json
      - harlab
      - constraints.txt
      - conf/config.yaml
      - conf/shaped_by.yaml
      - conf/classifier
      - conf/protocol
      - conf/experiment/kinematic.yaml
      - experiments/kinematic
      - experiments/shared.py
      - conf/dataset/dsads.yaml
      - conf/dataset/umafall.yaml
      - conf/dataset/sim_kinematic.yaml
      - conf/method/printed/kinematic.yaml
      - conf/method/kinematic.yaml
      - conf/method/accelerometer_only.yaml
      - conf/method/sliding_window.yaml
    outs:
      - results/reports/kinematic

  ameva:
    cmd: HARLAB_DATA=${data} harlab reproduce ameva ${overrides.ameva}
    deps:
      - results/data.json
      - harlab
      - constraints.txt
      - conf/config.yaml
      - conf/shaped_by.yaml
      - conf/classifier
      - conf/protocol
      - conf/experiment/ameva.yaml
      - experiments/ameva
      - experiments/shared.py
      - conf/dataset/hasc.yaml
      - conf/dataset/sim_ameva.yaml
      - conf/dataset/hapt.yaml
      - conf/dataset/dsads.yaml
      - conf/dataset/stairs_lift.yaml
      - conf/method/printed/ameva.yaml
      - conf/method/ameva.yaml
      - conf/method/ameva_network.yaml
      - conf/method/ameva_tree.yaml
    outs:
      - results/reports/ameva

  combined_activity:
    cmd: HARLAB_DATA=${data} harlab reproduce combined_activity ${overrides.combined_activity}
    deps:
      - results/data.json
      - harlab
      - constraints.txt
      - conf/config.yaml
      - conf/shaped_by.yaml
      - conf/classifier
      - conf/protocol
      - conf/experiment/combined_activity.yaml
      - experiments/combined_activity
      - experiments/shared.py
      - conf/dataset/dsads_gestures.yaml
      - conf/dataset/sim_combined.yaml
      - conf/dataset/actrectut_gesture.yaml
      - conf/dataset/dsads.yaml
      - conf/dataset/dsads_jumps.yaml
      - conf/method/printed/combined_activity.yaml
      - conf/method/combined_activity.yaml
      - conf/method/combined_svm.yaml
      - conf/method/combined_dtw.yaml
      - conf/method/gesture_spotting.yaml
    outs:
      - results/reports/combined_activity

  labeling:
    cmd: HARLAB_DATA=${data} harlab reproduce labeling ${overrides.labeling}
    deps:
      - results/data.json
      - harlab
      - constraints.txt
      - conf/config.yaml
      - conf/shaped_by.yaml
      - conf/classifier
      - conf/protocol
      - conf/experiment/labeling.yaml
      - experiments/labeling
      - experiments/shared.py
      - conf/dataset/actrectut_walk.yaml
      - conf/dataset/hasc.yaml
      - conf/dataset/hapt.yaml
      - conf/dataset/sim_labeling.yaml
      - conf/method/printed/labeling.yaml
      - conf/method/labeling.yaml
      - conf/method/aligned_labeling.yaml
    outs:
      - results/reports/labeling

  comparison:
    cmd: HARLAB_DATA=${data} harlab compare ${overrides.comparison}
    deps:
      - results/data.json
      - harlab
      - constraints.txt
      - conf/config.yaml
      - conf/shaped_by.yaml
      - conf/classifier
      - conf/protocol
      - conf/experiment/comparison.yaml
      - conf/dataset/hasc.yaml
      - conf/dataset/hapt.yaml
      - conf/dataset/dsads.yaml
      - conf/dataset/sim_hasc.yaml
      - conf/method/multiscale.yaml
      - conf/method/random_forest.yaml
      - conf/method/sliding_window.yaml
      - conf/method/response_time.yaml
      - conf/method/ameva.yaml
      - conf/method/kinematic.yaml
      - conf/method/clock.yaml
      - conf/method/majority.yaml
    outs:
      - results/reports/comparison

metrics:
  - results/reports/response_time/metrics.json
  - results/reports/kinematic/metrics.json
  - results/reports/ameva/metrics.json
  - results/reports/combined_activity/metrics.json
  - results/reports/labeling/metrics.json
  - results/reports/comparison/metrics.json

plots:
  - results/reports/response_time/figure9.png
  - results/reports/response_time/filter_sweep.png
  - results/reports/kinematic/windows.png
  - results/reports/ameva/timing_figure4.png
  - results/reports/combined_activity/alpha.png
  - results/reports/labeling/forgetting.png
  - results/reports/comparison/response.png
  - results/reports/comparison/cost.png
