"""The four schemes of Sreeraj (2012), adapted: richer histograms, and whitening.

`forensic.methods.published_2012` has them as published.
"""
