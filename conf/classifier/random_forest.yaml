_target_: harlab.learners.Forest
trees: 100
