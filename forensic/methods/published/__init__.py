"""The four schemes of Sreeraj (2012), adapted: richer histograms, and whitening."""
