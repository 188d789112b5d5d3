"""From a likeness to a weight of evidence, learnt from a reference population and validated."""
