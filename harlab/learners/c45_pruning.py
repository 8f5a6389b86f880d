"""C4.5's pessimistic pruning, with subtree raising."""

import math
from statistics import NormalDist

import numpy as np

from harlab.learners.c45_growth import LEAF, SMALL, Tree
from harlab.recording import Array


class Pruner:
    """Changes a tree in place. It loops where it could recurse, since a tree can be as deep as it has rows."""

    def __init__(self, tree: Tree, X: Array, y: Array, confidence: float) -> None:
        self.tree, self.X, self.y, self.confidence = tree, X, y, confidence
        self.z = NormalDist().inv_cdf(1 - confidence)

    def route(self, node: int, rows: Array) -> list[tuple[int, Array]]:
        """The rows that reach each node of a subtree, parents before children."""
        tree, reached = self.tree, [(node, rows)]
        for node, rows in reached:
            if tree.feature[node] != LEAF:
                left = self.X[rows, tree.feature[node]] <= tree.threshold[node]
                reached += [(tree.left[node], rows[left]), (tree.right[node], rows[~left])]
        return reached

    def count(self, rows: Array) -> Array:
        return np.bincount(self.y[rows], minlength=self.tree.counts.shape[1])

    def collapse(self) -> None:
        """Remove the subtrees that do not lower the error on the training data."""
        tree = self.tree
        errors: dict[int, int] = {}
        reached = self.route(0, np.arange(len(self.y)))
        for node, rows in reversed(reached):
            tree.counts[node] = self.count(rows)
            as_leaf = len(rows) - tree.counts[node].max()
            errors[node] = as_leaf if tree.feature[node] == LEAF else errors[tree.left[node]] + errors[tree.right[node]]
            if errors[node] >= as_leaf:
                tree.feature[node] = LEAF

    def expected_errors(self, counts: Array) -> float:
        """The upper confidence limit of a leaf's errors."""
        total = int(counts.sum())
        wrong = total - int(counts.max())
        if not total:
            return 0.0
        if not wrong:
            return total * (1 - self.confidence ** (1 / total))
        rate, z = (wrong + 0.5) / total, self.z
        spread = z * math.sqrt(rate / total - rate**2 / total + z**2 / (4 * total**2))
        return total * (rate + z**2 / (2 * total) + spread) / (1 + z**2 / total)

    def prune(self, raising: bool) -> None:
        """From the leaves up, a node becomes a leaf or its larger branch, if that is hardly worse."""
        tree, expected = self.tree, {}
        waiting = self.route(0, np.arange(len(self.y)))
        while waiting:
            node, rows = waiting.pop()
            tree.counts[node] = self.count(rows)
            expected[node] = as_leaf = self.expected_errors(tree.counts[node])
            if tree.feature[node] == LEAF:
                continue
            left, right = tree.left[node], tree.right[node]
            larger = right if tree.counts[right].sum() >= tree.counts[left].sum() else left
            as_tree = expected[left] + expected[right]
            as_branch = math.inf
            if raising:
                leaves = (part for other, part in self.route(larger, rows) if tree.feature[other] == LEAF)
                as_branch = sum(self.expected_errors(self.count(part)) for part in leaves)
            if as_leaf < min(as_tree, as_branch) + 0.1 + SMALL:
                tree.feature[node] = LEAF
            elif as_branch < as_tree + 0.1 + SMALL:
                for column in tree[:4]:
                    column[node] = column[larger]
                waiting += self.route(node, rows)
            else:
                expected[node] = as_tree


def compacted(tree: Tree) -> Tree:
    """The nodes that can still be reached. A leaf that no training row reached answers as its parent does."""
    nodes, counts = [0], tree.counts.astype(float)
    for node in nodes:
        for child in (tree.left[node], tree.right[node]) if tree.feature[node] != LEAF else ():
            nodes.append(child)
            counts[child] = counts[child] if tree.counts[child].any() else 1e-9 * counts[node] / counts[node].sum()
    place = np.zeros(len(tree.feature) + 2, dtype=np.int64)
    place[nodes] = np.arange(len(nodes))
    return Tree(
        tree.feature[nodes], tree.threshold[nodes], place[tree.left[nodes]], place[tree.right[nodes]], counts[nodes]
    )
