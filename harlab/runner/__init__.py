"""Sweeps: `config` makes the jobs, `execution` computes them, `store` keeps the results, and `sweep` joins all."""
