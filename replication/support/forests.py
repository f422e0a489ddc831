"""Random forests on sets of genes, over repeated splits."""

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from sklearn.ensemble import RandomForestClassifier

_HELD_OUT = 0.3


def _one_split(
    values: np.ndarray, labels: np.ndarray, chosen: np.ndarray, n_trees: int, seed: list[int]
) -> dict[str, float]:
    rng = np.random.default_rng(seed)
    test, train = np.split(rng.permutation(len(labels)), [round(_HELD_OUT * len(labels))])
    known = np.ma.masked_invalid(values[train])
    values = np.where(np.isnan(values), known.mean(axis=0).filled(0), values)
    gene_sets = {
        "all": np.ones_like(chosen),
        "multimodal": chosen,
        "random": rng.permutation(chosen),
    }
    accuracies = {}
    for name, genes in gene_sets.items():
        if genes.any():
            forest = RandomForestClassifier(n_trees, random_state=int(rng.integers(2**31)))
            forest.fit(values[train][:, genes], labels[train])
            accuracies[name] = 100 * forest.score(values[test][:, genes], labels[test])
    return accuracies


def accuracies(
    values: pd.DataFrame,
    labels: pd.Series,
    chosen: pd.Series,
    n_splits: int,
    n_trees: int,
    seed: int,
) -> pd.DataFrame:
    """Per cent right on held-out tumours, a row a split: all genes, the chosen, as many at random.

    The three share each split. A missing value takes its gene's mean in the training set.
    """
    usable = values.notna().any().to_numpy()
    arguments = (
        values.to_numpy(np.float32)[:, usable],
        pd.factorize(labels)[0],
        chosen.to_numpy()[usable],
    )
    splits = (delayed(_one_split)(*arguments, n_trees, [seed, split]) for split in range(n_splits))
    return pd.DataFrame(Parallel(n_jobs=-1)(splits), columns=["all", "multimodal", "random"])
