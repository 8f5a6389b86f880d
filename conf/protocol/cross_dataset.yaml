# Train on one data set and test on `dataset`, over the labels and sensors that they share.
_target_: harlab.evaluation.protocols.CrossDataset
train_on: hapt
train_root: null
