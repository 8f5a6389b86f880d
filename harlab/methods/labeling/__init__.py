"""Labels from the remembered order of activities: the method of Murao and Terada (2013), and ours."""

from harlab.methods.labeling.aligned import AlignedLabeling
from harlab.methods.labeling.paper import Labeling

__all__ = ["AlignedLabeling", "Labeling"]
