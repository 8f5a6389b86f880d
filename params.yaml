# The settings of the DVC pipeline.
data: data  # the folder with the public data sets
overrides:  # added to each stage's command, such as "seed=1"
  response_time: ""
  kinematic: ""
  ameva: ""
  combined_activity: ""
  labeling: ""
  comparison: ""
