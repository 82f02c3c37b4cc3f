"""A scikit-learn transformer that can stand in for `sklearn.neural_network.BernoulliRBM`."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import expit
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from ._arrays import is_sparse
from ._boltzmann import Machine
from ._typing import Self

# The machine learns from 0 and 1, so rows with other values are drawn anew up to this many times.
MOST_DRAWS = 8
# Its rate falls to zero, and it starts at this many times scikit-learn's steady one.
RATE_FACTOR = 10


class BernoulliRBM(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """A restricted Boltzmann machine, whose hidden units are the features. Inputs are probabilities, and are clipped
    to lie from 0 to 1. Features and components together are at most 2,048. `machine_` is the `Machine`.
    """

    def __init__(
        self,
        n_components: int = 256,
        *,
        learning_rate: float = 0.1,
        batch_size: int = 10,
        n_iter: int = 10,
        verbose: int = 0,
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        self.n_components = n_components
        self.learning_rate = learning_rate
        self.batch_size = batch_size
        self.n_iter = n_iter
        self.verbose = verbose
        self.random_state = random_state

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def _rows(self, X: ArrayLike, *, reset: bool = False) -> NDArray[np.float64]:
        if not reset:
            check_is_fitted(self)
        rows = validate_data(self, X, accept_sparse="csr", dtype=np.float64, reset=reset)
        return np.asarray(np.clip(rows.toarray() if is_sparse(rows) else rows, 0, 1))

    def _learn(self, X: ArrayLike, epochs: int, *, reset: bool) -> Self:
        rows = self._rows(X, reset=reset)
        if reset:
            self.machine_ = Machine(rows.shape[1], self.n_components)
            self.random_state_ = check_random_state(self.random_state)
            self._n_features_out = self.n_components
        draws = max(1, min(epochs, MOST_DRAWS))
        patterns = np.concatenate([self._draw(rows) for _ in range(draws)])
        seed, rate = int(self.random_state_.randint(2**31)), min(RATE_FACTOR * self.learning_rate, 16)
        report = self.machine_.train(patterns, epochs=-(-epochs // draws), rate=rate, batch=self.batch_size, seed=seed)
        if self.verbose:
            print(f"[{type(self).__name__}] {report.trials} rows in {report.seconds:.2f} s")
        weights, visible = self.machine_.weights(), self.machine_.visible
        self.components_ = weights[visible:, :visible]
        self.intercept_visible_, self.intercept_hidden_ = np.split(weights.diagonal().copy(), [visible])
        return self

    def _draw(self, probabilities: NDArray[np.float64]) -> NDArray[np.bool_]:
        return np.asarray(self.random_state_.uniform(size=probabilities.shape) < probabilities)

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Learns the rows of X, in `n_iter` epochs."""
        return self._learn(X, self.n_iter, reset=True)

    def partial_fit(self, X: ArrayLike, y: object = None) -> Self:
        """Goes on learning, for one epoch."""
        return self._learn(X, 1, reset=not hasattr(self, "machine_"))

    def transform(self, X: ArrayLike) -> NDArray[np.float64]:
        """The probability that each hidden unit is on."""
        rows = self._rows(X)
        return self.machine_.features(rows)

    def score_samples(self, X: ArrayLike) -> NDArray[np.float64]:
        """The pseudo-likelihood of each row. It is exact, where scikit-learn's is estimated from one unit."""
        rows = self._rows(X)
        return self.machine_.pseudo_likelihood(rows)

    def gibbs(self, v: ArrayLike) -> NDArray[np.bool_]:
        """The visible units after one step of Gibbs sampling."""
        hidden = self._draw(self.transform(np.atleast_2d(v)))
        return self._draw(expit(hidden @ self.components_ + self.intercept_visible_)).reshape(np.shape(v))
