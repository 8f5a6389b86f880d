"""The frozen benchmark. `v1/` holds its tasks, its data's fingerprints, its methods and their scores."""
