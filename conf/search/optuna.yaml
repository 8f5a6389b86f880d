# Eight random points, and then those that Optuna expects to be best.
strategy: optuna
trials: 20     # for each data set and method
metric: null   # what "best" means; null is event_f1, live_f1 or f1, whichever the runs have
seed: ${seed}
