# Lets a config say "override /hydra/sweeper: optuna" without Hydra's plug-in. harlab reads it as search=optuna.
n_trials: null
params: null
