# Simulated. HASC's sequences: a phone at the waist, and six activities in any order.
_target_: harlab.datasets.simulator.simulate
seed: ${seed}
people: null  # overrides the size of each trial
time_scale: 1.0
rate_hz: 100
sensors:
  waist: [acc]
trials:
  - people: 6
    recordings: 2
    shuffle: true
    script:
      - {activity: stay, duration_s: 10}
      - {activity: walk, duration_s: 10}
      - {activity: jog, duration_s: 10}
      - {activity: skip, duration_s: 10}
      - {activity: stUp, duration_s: 10}
      - {activity: stDown, duration_s: 10}
      - {activity: stay, duration_s: 10}
      - {activity: walk, duration_s: 10}
      - {activity: jog, duration_s: 10}
      - {activity: skip, duration_s: 10}
      - {activity: stUp, duration_s: 10}
      - {activity: stDown, duration_s: 10}
