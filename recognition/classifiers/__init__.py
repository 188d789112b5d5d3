"""Classifiers with scikit-learn's estimator interface, which save as arrays and JSON.

Importing this table is cheap; scikit-learn is loaded when a classifier is first made.
"""

from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any

from recognition.support.errors import ModelError, UsageError

if TYPE_CHECKING:
    from recognition.arrays import Array
    from recognition.classifiers.estimators import Classifier

CLASSIFIERS = {
    "knn": ("estimators", "NearestNeighbours"),
    "naive-bayes": ("estimators", "NaiveBayes"),
    "svm": ("svm", "SupportVectorMachine"),
    "adaboost-m2": ("estimators", "AdaBoostM2"),
}


def check_classifier(name: str) -> None:
    if name not in CLASSIFIERS:
        raise UsageError(f"No classifier is named '{name}'. Choose from {', '.join(CLASSIFIERS)}.")


def make_classifier(name: str, **settings: Any) -> "Classifier":
    check_classifier(name)
    module, kind = CLASSIFIERS[name]
    return getattr(import_module(f"{__name__}.{module}"), kind)(**settings)


def restore_classifier(
    settings: Mapping[str, Any], arrays: Mapping[str, "Array"], prefix: str = ""
) -> "Classifier":
    """The fitted classifier whose `state(prefix)` gave these settings and arrays."""
    try:
        classifier = make_classifier(settings["name"], **settings["parameters"])
        classifier.restore(settings, arrays, prefix)
    except (KeyError, TypeError, ValueError, UsageError) as error:
        raise ModelError(
            "The model's classifier is incomplete or from a newer release. Train it again."
        ) from error
    return classifier
