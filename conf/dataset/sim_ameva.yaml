# Simulated. The Ameva paper's eight activities, with a barometer. It had time_scale 1.
_target_: harlab.datasets.simulator.simulate
seed: ${seed}
people: null  # overrides the size of each trial
time_scale: 0.15
rate_hz: 50
sensors:
  waist: [acc, pressure]
trials:
  - people: 10
    shuffle: true
    script:
      - {activity: immobile, duration_s: 360}
      - {activity: walk, duration_s: 360}
      - {activity: run, duration_s: 360}
      - {activity: jump, duration_s: 360}
      - {activity: cycle, duration_s: 360}
      - {activity: drive, duration_s: 360}
      - {activity: stairs_up, duration_s: 360}
      - {activity: stairs_down, duration_s: 360}
