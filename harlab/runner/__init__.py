"""From overrides to jobs, and from jobs to runs in MLflow. Only this package knows Hydra and MLflow."""
