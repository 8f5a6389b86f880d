# Simulated. The kinematic paper's two trials. It had 15 and 19 people, and time_scale 1.
_target_: harlab.datasets.simulator.simulate
seed: ${seed}
people: null  # overrides the size of each trial
time_scale: 0.2
rate_hz: 50
sensors:
  right_wrist: [acc, gyro, mag]
  right_ankle: [acc, gyro, mag]
  waist: [acc, gyro, mag]
trials:
  - people: 4
    script:
      - {activity: stand, duration_s: 240}
      - {activity: lie, duration_s: 240}
      - {activity: computer_work, duration_s: 240}
      - {activity: walk, duration_s: 240}
      - {activity: run, duration_s: 240}
  - people: 4
    script:
      - {activity: watch_tv, duration_s: 600}
      - {activity: clean_floor, duration_s: 600}
      - {activity: wash_dishes, duration_s: 600}
      - {activity: computer_work, duration_s: 600}
      - {activity: read, duration_s: 600}
      - {activity: put_away_groceries, duration_s: 600}
      - {activity: walk_slow, duration_s: 600}
