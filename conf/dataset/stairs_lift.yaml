# One watch recording with air pressure, on stairs and in a lift.
_target_: harlab.datasets.files.Files
root: null
position: wrist
vocabulary: common
