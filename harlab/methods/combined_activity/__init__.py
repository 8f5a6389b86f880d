"""Combined activities, learned from single ones: Murao and Terada (2016)."""

from harlab.methods.combined_activity.baselines import CombinedDTW, CombinedSVM
from harlab.methods.combined_activity.method import CombinedActivity

__all__ = ["CombinedActivity", "CombinedDTW", "CombinedSVM"]
