"""Fits of real analyser files, for the validation page: `python -m benchmarks.measured CASE FILE...`.

The files are other people's, so they are not kept here. docs/validation.md says where they are published.
"""

import sys
import warnings

import helixcli


def main(case, *paths):
    warnings.simplefilter("ignore")
    for path in paths:
        fit = helixcli.fit(case, path)
        values = ", ".join(
            f"{key} {value:.4g} +- {fit.uncertainty[key]:.2g}" for key, value in fit.fitted.items()
        )
        print(
            f"{path}: dip {fit.measured_match_hz / 1e6:.1f} MHz, model "
            f"{fit.model_match_hz / fit.measured_match_hz - 1:+.2%}, residual {fit.residual:.3f}, {values}"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
