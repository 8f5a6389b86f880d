# Simulated. The combined-activity paper's protocol: 9 global and 7 local activities. It had 3 people,
# who are too few for a verdict.
_target_: harlab.datasets.simulator.simulate
seed: ${seed}
people: null  # overrides the size of each trial
time_scale: 1.0
rate_hz: 20
sensors:
  right_wrist: [acc]
  left_wrist: [acc]
  waist: [acc]
  right_ankle: [acc]
  left_ankle: [acc]
trials:
  - people: 8
    script:
      - activity: stand
        <<: &with_local_activities
          duration_s: 60
          hand_postures: [hold_mobile, raise_hand]
          gestures: [chop, throw, punch, clockwise, counter_clockwise]
          repeats: 10
      - {activity: sit, <<: *with_local_activities}
      - {activity: walk, <<: *with_local_activities}
      - {activity: run, <<: *with_local_activities}
      - {activity: cycle, <<: *with_local_activities}
      - {activity: lie, duration_s: 120}
      - {activity: kneel, duration_s: 120}
      - {activity: stairs_up, duration_s: 120}
      - {activity: stairs_down, duration_s: 120}
