_target_: harlab.learners.AmevaClassifier
search: greedy
