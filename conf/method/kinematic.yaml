_target_: harlab.methods.kinematic.Kinematic
window_s: 5.0
shift_s: null    # null: windows do not overlap
classifier: c45  # the paper also tries naive_bayes, svm and knn
positions: null
beta: 0.1        # the orientation filter's gain
heading: true    # false: features that do not depend on which way the wearer faces
dominant: frequency  # of the spectrum's peak, as in the paper's text; its formula takes the height
