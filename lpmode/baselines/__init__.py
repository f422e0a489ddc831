"""The methods that the paper compares LPMode with: kernel density estimates and mixtures."""

from lpmode.baselines._bandwidths import sheather_jones_bandwidth, silverman_bandwidth
from lpmode.baselines._kde import KDE, kde
from lpmode.baselines._mixture import Mixture, gaussian_mixture

__all__ = [
    "KDE",
    "Mixture",
    "gaussian_mixture",
    "kde",
    "sheather_jones_bandwidth",
    "silverman_bandwidth",
]
