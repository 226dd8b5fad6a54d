"""The rules that judge a receiver function."""

from __future__ import annotations

from typing import Self

from pydantic import model_validator

from rfgui.model.settings import Settings, setting


class Quality(Settings):
    keep_snr: float = setting(2.0, "Keep from SNR", "Records from this SNR up are kept.", ge=0, le=1e6)
    review_snr: float = setting(
        1.4, "Review from SNR", "Records between this and the keeping SNR await review.", ge=0, le=1e6
    )
    min_fit: float = setting(
        0.0, "Least fit", "Records that fit worse are rejected.", "%", "off", ge=0, le=100
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.review_snr > self.keep_snr:
            raise ValueError(f"review_snr ({self.review_snr:g}) cannot exceed keep_snr ({self.keep_snr:g}).")
        return self
