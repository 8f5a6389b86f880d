"""What the commands train, predict, label and data inspect do."""
