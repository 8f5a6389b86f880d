"""What is run to keep the benchmark: freezing its data, the peers' choice of steps, and its pages."""
