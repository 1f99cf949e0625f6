"""The two radii and the funnel bound, and how f- and c-iterations change them (Algorithms 3.4 and 3.5)."""

from dataclasses import dataclass

ETA_1, ETA_2, ETA_3 = 1e-4, 0.9, 0.5
GAMMA_1, GAMMA_2 = 0.5, 2.5
KAPPA_CA, KAPPA_CR, KAPPA_TX1, KAPPA_TX2 = 1.0, 2.0, 0.5, 0.5
LARGEST_RADIUS = 1e10
NU_MAX = 10


@dataclass
class Trust:
    f_radius: float
    c_radius: float
    v_max: float
    nu_f: int = 0
    nu_c: int = 0

    @classmethod
    def starting(cls, radius: float, v: float) -> "Trust":
        return cls(radius, radius, max(KAPPA_CA, KAPPA_CR * v))

    @property
    def radius(self) -> float:
        return min(self.f_radius, self.c_radius)  # (2.15)

    def after_f_iteration(self, rho: float, length: float, v_new: float, set_changed: bool) -> None:
        if rho >= ETA_1:
            self.nu_f = 0
            if rho >= ETA_2:
                self.f_radius = _widened(self.f_radius, length)
            if v_new < ETA_3 * self.v_max:
                self.c_radius = _widened(self.c_radius, length)
        elif not set_changed or self.nu_f <= NU_MAX:
            self.f_radius = GAMMA_1 * length
            self.nu_f += set_changed

    def after_c_iteration(self, rho: float, length: float, v: float, v_new: float, set_changed: bool) -> None:
        if rho >= ETA_1:
            self.nu_c = 0
            if rho >= ETA_2:
                self.c_radius = _widened(self.c_radius, length)
            self.v_max = max(KAPPA_TX1 * self.v_max, v_new + KAPPA_TX2 * (v - v_new))  # (2.34)
        elif not set_changed or self.nu_c <= NU_MAX:
            self.c_radius = GAMMA_1 * length
            self.nu_c += set_changed

    def widen_to(self, radius: float) -> None:
        self.f_radius, self.c_radius = max(self.f_radius, radius), max(self.c_radius, radius)


def _widened(radius: float, length: float) -> float:
    return min(max(GAMMA_2 * length, radius), LARGEST_RADIUS)
