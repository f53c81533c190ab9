"""Terms of a covariance function, and their spelling in text."""

from __future__ import annotations

from dataclasses import dataclass

from ..common.errors import refusal
from ..common.messages import some_of

FAMILIES = ("gaussian", "markov", "exponential", "markov3")
# No length or size in a setting lies beyond these, and far beyond them its square would overflow.
TINY, HUGE = 1e-9, 1e9


@dataclass(frozen=True)
class Term:
    """σ² times a correlation of u = distance / length.

    Gaussian: exp(−u²). Second-order Markov: (1 + u) exp(−u). Exponential: exp(−u).
    Third-order Markov: (1 + u + u² / 3) exp(−u).

    Args:
        length_arcmin: the correlation length, as an angle on the sphere. 1′ is 1.85 km.
        sigma_m: σ, the standard deviation of the signal that the term describes.
        family: "gaussian", "markov", "exponential" or "markov3".
    """

    length_arcmin: float
    sigma_m: float
    family: str = FAMILIES[0]

    def __post_init__(self) -> None:
        if self.family not in FAMILIES:
            raise refusal(
                "covariance_family_unknown",
                "There is no covariance family “{family}”. Use {families}.",
                family=self.family,
                families=some_of(FAMILIES),
            )
        if not (TINY < self.length_arcmin < HUGE and 0 < self.sigma_m < HUGE):
            raise refusal(
                "covariance_term_out_of_range",
                "The covariance term {term} needs a length in arc-minutes and a sigma in "
                "metres that are both above zero, and of a likely size.",
                term=str(self),
            )

    def __str__(self) -> str:
        family = "" if self.family == FAMILIES[0] else f"{self.family}:"
        return f"{family}{self.length_arcmin:.6g}:{self.sigma_m:.6g}"


def format_terms(terms: tuple[Term, ...]) -> str:
    return ",".join(map(str, terms))


def parse_terms(text: str) -> tuple[Term, ...]:
    """Return the terms in a text such as ``26:0.049,markov:47:0.047``."""
    terms = []
    for part in text.split(","):
        try:
            *family, length, sigma = (word.strip() for word in part.lower().split(":"))
            terms.append(Term(float(length), float(sigma), ":".join(family) or FAMILIES[0]))
        except ValueError:
            raise refusal(
                "covariance_unreadable",
                "The covariance “{text}” cannot be read. Write empirical, auto, or terms as "
                "[family:]arc-minutes:metres with decimal points, such as 26:0.049,47:0.047.",
                text=text,
            ) from None
    return tuple(terms)
