"""A likelihood ratio in words: about the probability of the findings, never of authorship."""

BANDS = (
    (2, "weak"),
    (10, "moderate"),
    (100, "moderately strong"),
    (1_000, "strong"),
    (10_000, "very strong"),
)


def band_of(log10_lr: float) -> str | None:
    """The band of the ratio or of its reciprocal. A ratio on a boundary takes the weaker band."""
    ratio = 10 ** min(abs(log10_lr), 6)
    if ratio < BANDS[0][0]:
        return None
    return [name for start, name in BANDS if ratio > start or start == BANDS[0][0]][-1]


def verbal(log10_lr: float) -> str:
    if not (strength := band_of(log10_lr)):
        return (
            "The findings are about equally probable under both propositions and support neither."
        )
    writer, other = "the known writer", "someone else"
    favoured, against = (writer, other) if log10_lr > 0 else (other, writer)
    return (
        f"The findings give {strength} support to the proposition that {favoured} wrote the "
        f"questioned writing, rather than {against}."
    )
