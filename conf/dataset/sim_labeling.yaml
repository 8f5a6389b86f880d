# Simulated. The labeling paper's protocol: seven activities in free order, and undefined ones.
# It had 3 people, who are too few for a verdict.
_target_: harlab.datasets.simulator.simulate
seed: ${seed}
people: null  # overrides the size of each trial
time_scale: 1.0
rate_hz: 100
uneven: 0.6
sensors:
  left_wrist: [acc]
  waist: [acc]
  right_ankle: [acc]
trials:
  - people: 8
    shuffle: true
    script:
      - {activity: sit, duration_s: 60}
      - {activity: sit, duration_s: 40}
      - {activity: sit, duration_s: 30}
      - {activity: stand, duration_s: 30}
      - {activity: stand, duration_s: 20}
      - {activity: stand, duration_s: 15}
      - {activity: stand, duration_s: 10}
      - {activity: lie, duration_s: 50}
      - {activity: walk, duration_s: 60}
      - {activity: walk, duration_s: 40}
      - {activity: walk, duration_s: 30}
      - {activity: walk, duration_s: 20}
      - {activity: walk, duration_s: 15}
      - {activity: walk, duration_s: 10}
      - {activity: run, duration_s: 30}
      - {activity: run, duration_s: 20}
      - {activity: stairs_up, duration_s: 30}
      - {activity: stairs_up, duration_s: 20}
      - {activity: stairs_down, duration_s: 30}
      - {activity: stairs_down, duration_s: 20}
      - {activity: put_on_shoes, duration_s: 15, labelled: false}
      - {activity: put_away_groceries, duration_s: 20, labelled: false}
