"""Speed, memory and accuracy, measured on the public data sets."""
