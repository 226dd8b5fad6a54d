"""The stations of an import, and the sensor behind each piece: SAC headers first, then StationXML."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from math import isnan
from typing import NamedTuple

from rfgui.io.headers import FileIndex, Piece, Sensor, UnusableError
from rfgui.io.travel_times import arc_deg
from rfgui.model.survey import Survey

NO_METADATA = "no station metadata for that time: import the StationXML together with the waveforms"
# About 500 m: far more than two GPS fixes differ by, and far less than receiver functions resolve.
SAME_SITE_DEG = 0.0045

_HIGHEST_GROUND_KM = 9.0


@dataclass(eq=False)
class Site:
    """A station at one place. `row` is its row in the survey's stations, given with its first record."""

    network: str
    code: str
    latitude: float
    longitude: float
    row: int | None = None


class Placed(NamedTuple):
    """`sensor` is None where only the survey knows the station, which is too little to make a record."""

    site: Site
    sensor: Sensor | None
    note: str = ""


class Inventory:
    def __init__(self, survey: Survey, index: FileIndex, *, known_only: bool = False) -> None:
        """With `known_only`, a sensor belongs to the survey's nearest station of its code, however far."""
        known, self._known_only = survey.stations, known_only
        self._sites: dict[tuple[str, str], list[Site]] = defaultdict(list)
        self._site_at: dict[tuple[str, str, float, float], Site] = {}
        for row, (network, code) in enumerate(zip(known.network, known.code, strict=True)):
            site = Site(network, code, float(known.latitude[row]), float(known.longitude[row]), row)
            self._sites[network, code].append(site)
        self._epochs = defaultdict(list)
        # Latest first: where epochs overlap, the earlier one was left open by mistake.
        for epoch in sorted(index.epochs, key=lambda epoch: -epoch.start_s):
            self._epochs[epoch.station, epoch.location, epoch.channel].append(epoch)
        self._stel_in_km = _stel_is_in_km({p.sac.sensor.elevation_km for p in index.pieces if p.sac})

    def place(self, piece: Piece, time_s: float) -> Placed:
        declared = self._declared(piece, piece.location, piece.channel, time_s)
        sensor, note = declared or self._declared(piece, "", "", time_s) or Sensor(), ""
        if piece.sac is not None:
            own = piece.sac.sensor
            elevation_km = own.elevation_km
            if _could_be_km(elevation_km):
                if not isnan(sensor.elevation_km):
                    elevation_km = float("nan")
                elif self._stel_in_km:
                    elevation_km, note = elevation_km * 1000, "stel is taken to be in km"
                else:
                    note = f"stel ({elevation_km * 1000:g}) is taken to be in metres"
            own = own._replace(elevation_km=elevation_km - piece.sac.burial_km)
            latitude, longitude, elevation_km, azimuth_deg, dip_deg = (
                other if isnan(value) else value for value, other in zip(own[:5], sensor[:5], strict=True)
            )
            # Samples in physical units have had their response removed.
            response = None if piece.sac.quantity else sensor.response
            sensor = Sensor(latitude, longitude, elevation_km, azimuth_deg, dip_deg, response)
        if not isnan(sensor.latitude):
            return Placed(self._site(piece, sensor), sensor, note)
        known = [site for site in self._sites[piece.network, piece.station] if site.row is not None]
        if len(known) != 1:
            raise UnusableError(NO_METADATA)
        return Placed(known[0], None)

    def _declared(self, piece: Piece, location: str, channel: str, time_s: float) -> Sensor | None:
        for epoch in self._epochs.get((piece.station, location, channel), ()):
            if epoch.start_s <= time_s <= epoch.end_s and piece.network in ("", epoch.network):
                return epoch.sensor
        return None

    def _site(self, piece: Piece, sensor: Sensor) -> Site:
        key = (piece.network, piece.station, sensor.latitude, sensor.longitude)
        if key not in self._site_at:
            sites = self._sites[key[:2]]
            near = [s for s in sites if arc_deg(s.latitude, s.longitude, *key[2:]) <= SAME_SITE_DEG]
            if self._known_only and sites:
                near = [min(sites, key=lambda s: float(arc_deg(s.latitude, s.longitude, *key[2:])))]
            if not near:
                sites.append(Site(*key))
            self._site_at[key] = near[0] if near else sites[-1]
        return self._site_at[key]


def _could_be_km(elevation_km: float) -> bool:
    """Whether a `stel`, read as metres, is a small number with decimals."""
    stel = round(elevation_km * 1000, 6)
    return abs(stel) < _HIGHEST_GROUND_KM and stel % 1 != 0


def _stel_is_in_km(elevations_km: set[float]) -> bool:
    """True if every `stel` is small and most have three decimals: nobody surveys heights to a millimetre."""
    values = [round(value * 1000, 6) for value in elevations_km if value and not isnan(value)]
    fine = sum(round(value, 2) != value for value in values)
    return all(abs(value) < _HIGHEST_GROUND_KM for value in values) and fine > len(values) / 2
