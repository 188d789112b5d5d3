"""Scanned letters in files: reading them, and gathering labelled ones to train and test on."""

from casefiles.letters.labelled import LabelledLetters, labelled_letters
from casefiles.letters.reading import Letter, recognize_letters

__all__ = ["LabelledLetters", "Letter", "labelled_letters", "recognize_letters"]
