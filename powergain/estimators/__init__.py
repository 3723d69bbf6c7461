"""One file or folder for each estimator. ``spectral`` is the paper's."""
