"""From overrides to checked jobs. Only this package knows Hydra."""
