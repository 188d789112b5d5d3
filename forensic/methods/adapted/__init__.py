"""The four schemes of Sreeraj (2012), adapted: richer histograms, and whitening.

`forensic.methods.published` has them as published.
"""
