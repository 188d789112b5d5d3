import numpy as np
import pytest
from sklearn.base import clone
from sklearn.model_selection import cross_val_score
from sklearn.multiclass import OneVsRestClassifier
from sklearn.svm import SVC

from recognition.classifiers import CLASSIFIERS, make_classifier, restore_classifier
from recognition.classifiers.estimators import pseudo_loss, reweighed
from recognition.modelfile import ModelFile
from recognition.support.errors import ModelError, UsageError


def clusters(classes, each, spread=0.3, seed=0):
    centres = np.random.default_rng(9).normal(size=(classes, 12))
    labels = np.repeat(np.arange(classes), each)
    noise = np.random.default_rng(seed).normal(0, spread, (len(labels), 12))
    return centres[labels] + noise, np.array([f"ക{label:02}" for label in labels])


@pytest.mark.parametrize("name", CLASSIFIERS)
@pytest.mark.parametrize(("classes", "each"), [(1, 3), (2, 1), (2, 5), (25, 4)])
def test_separated_classes_are_told_apart_before_and_after_saving(name, classes, each):
    fitted = make_classifier(name).fit(*clusters(classes, each))
    unseen, labels = clusters(classes, 3, seed=1)
    saved = ModelFile("test", "clusters", *fitted.state("part.")).to_bytes()
    model = ModelFile.from_bytes(saved, "test", "test.model")
    restored = restore_classifier(model.settings, model.arrays, "part.")
    assert restored.predict(unseen).tolist() == labels.tolist()
    assert np.array_equal(restored.class_scores(unseen), fitted.class_scores(unseen))
    confidences = restored.predict_proba(unseen)
    assert confidences.sum(axis=1) == pytest.approx(1)
    assert restored.classes_[confidences.argmax(axis=1)].tolist() == labels.tolist()


@pytest.mark.parametrize("name", CLASSIFIERS)
def test_scikit_learn_can_clone_and_cross_validate(name):
    assert cross_val_score(clone(make_classifier(name)), *clusters(3, 6), cv=2).min() == 1


@pytest.mark.parametrize("name", CLASSIFIERS)
def test_identical_samples_give_equal_finite_scores(name):
    fitted = make_classifier(name).fit(np.ones((4, 3)), [0, 0, 1, 1])
    assert np.isfinite(fitted.class_scores(np.ones((1, 3)))).all()


@pytest.mark.parametrize("kernel", ["linear", "rbf", "polynomial", "sigmoid"])
@pytest.mark.parametrize("classes", [2, 5])
def test_svm_margins_equal_libsvms(kernel, classes):
    samples, labels = clusters(classes, 10, spread=1.5)
    settings = {"C": 2.0, "gamma": 0.02, "coef0": 0.5}
    reference = SVC(kernel=kernel.replace("nomial", ""), decision_function_shape="ovo", **settings)
    expected = reference.fit(samples, labels).decision_function(samples)
    ours = make_classifier("svm", kernel=kernel, **settings).fit(samples, labels)
    margins = ours.pair_decisions(samples)[:, *np.triu_indices(classes, 1)]
    assert margins == pytest.approx(expected if classes > 2 else -expected[:, None])


def test_one_vs_rest_margins_equal_scikit_learns():
    samples, labels = clusters(4, 10, spread=1.5)
    ours = make_classifier("svm", gamma=0.05, strategy="one-vs-rest").fit(samples, labels)
    reference = OneVsRestClassifier(SVC(C=10, gamma=0.05)).fit(samples, labels)
    assert ours.class_scores(samples) == pytest.approx(
        reference.decision_function(samples), abs=5e-3
    )


def test_naive_bayes_posterior_follows_bayes_rule():
    # Means 0 and 2, variance 2: at x = 2 the likelihoods stand as 1 to e.
    fitted = make_classifier("naive-bayes", pooling=0, priors=[0.75, 0.25])
    fitted.fit([[-1], [1], [1], [3]], list("aabb"))
    assert fitted.predict_proba([[2]])[0, 0] == pytest.approx(3 / (3 + np.e), abs=1e-5)


def test_the_majority_outvotes_the_nearest_neighbour():
    samples, labels = [[0.0], [1.0], [1.1]], list("abb")
    answers = [
        make_classifier("knn", **settings).fit(samples, labels).predict([[0.1]])[0]
        for settings in ({"k": 1}, {"k": 3}, {"k": 3, "weighted": True}, {"k": 2})
    ]
    assert answers == list("abaa")


def test_one_round_of_adaboost_m2_matches_the_paper_worked_by_hand():
    plausible = np.array([[1.0, 0.0, 1.0], [0.0, 1.0, 0.0]])
    numbers = np.array([0, 1])
    weights = np.array([[0, 1, 1], [1, 0, 1]]) / 4
    # One pair of the four is left undecided, and costs half its weight.
    assert pseudo_loss(plausible, numbers, weights) == pytest.approx(1 / 8)
    beta = 1 / 7
    expected = np.array([[0, beta, beta**0.5], [beta, 0, beta]])
    assert reweighed(plausible, numbers, weights, 1 / 8) == pytest.approx(expected / expected.sum())


def test_boosting_makes_a_strong_classifier_of_weak_ones():
    known, unseen = clusters(20, 8, 0.5), clusters(20, 8, 0.5, seed=1)
    weak, strong = (
        make_classifier("adaboost-m2", rounds=rounds, subspace=2).fit(*known).score(*unseen)
        for rounds in (1, 80)
    )
    assert weak < 0.5 < 0.9 < strong


def test_unknown_names_and_incomplete_models_are_refused():
    with pytest.raises(UsageError, match="knn, naive-bayes, svm, adaboost-m2"):
        make_classifier("forest")
    settings, _ = make_classifier("knn").fit([[0.0], [1.0]], [0, 1]).state()
    with pytest.raises(ModelError):
        restore_classifier(settings, {})
