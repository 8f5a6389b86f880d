"""The field's usual baseline for gestures and falls: a random forest on a sliding window, with a null class."""

from harlab.learners.forest import Forest
from harlab.methods.combinations import ClassifierOnCombinations
from harlab.methods.forest import CommonStatistics
from harlab.support.parameters import Few, Rows, StepSeconds, Trees, WindowSeconds


class GestureForest(ClassifierOnCombinations):
    """The usual baseline for gestures and falls: `random_forest`'s statistics of the arm's accelerometers.

    Gestures are rare, so every class weighs the same in training.

    Args:
        trees: The number of trees.
        min_samples_leaf: The fewest training windows in a leaf. With more, it says a rare class more readily.
    """

    paper = "none: the field's usual baseline"

    window_s: WindowSeconds = 1.6
    shift_s: StepSeconds = 0.2
    in_a_row: Few = 4
    trees: Trees = 100
    min_samples_leaf: Rows = 2

    def front_end(self) -> CommonStatistics:
        return CommonStatistics(self.sensors_, self.rate_hz_, self.window_s, self.shift_s)

    def _classifier(self) -> Forest:
        return Forest(self.trees, min_samples_leaf=self.min_samples_leaf, balanced=True)
