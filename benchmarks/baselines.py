"""What a user would write today, without oilreturn: one point at a time, inside brentq."""

import math

import feos
import numpy as np
import si_units as si
from CoolProp.CoolProp import PropsSI
from oilreturn_plugins.heithorst.esters import ester_class
from oilreturn_plugins.heithorst.parameters import INTERACTIONS, SEGMENTS
from scipy.optimize import brentq

from oilreturn import Oil

OIL = Oil.named("POE80-2")


def film_state(p: float, T: float) -> tuple[float, ...]:
    """R290 in POE80-2 with feos: w, and the densities and viscosities of film and vapour."""
    names = ["R290", *(ester.name for ester in OIL.components)]
    masses = np.array([0.0441, *(ester.molar_mass for ester in OIL.components)])
    ids = [feos.Identifier(name=name) for name in names]
    pure = [
        feos.PureRecord(one, 1e3 * M, m=s.m, sigma=s.sigma, epsilon_k=s.epsilon)
        for one, M, s in zip(ids, masses, (SEGMENTS[name] for name in names), strict=True)
    ]
    binary = [
        feos.BinaryRecord(ids[0], one, k_ij=k.a1 + k.a2 * M + k.a3 * T)
        for one, name, M in zip(ids[1:], names[1:], masses[1:], strict=True)
        for k in [INTERACTIONS["R290", ester_class(name)]]
    ]
    eos = feos.EquationOfState.pcsaft(feos.Parameters.from_records(pure, binary))

    def fractions(x):
        return np.array([x, *((1 - x) * np.array(OIL.fractions))])

    def state(x, phase):
        conditions = {"temperature": T * si.KELVIN, "pressure": p * si.PASCAL}
        return feos.State(eos, **conditions, composition=fractions(x), density_initialization=phase)

    vapor = state(1.0, "vapor").ln_phi()[0]
    x = brentq(lambda x: math.log(x) + state(x, "liquid").ln_phi()[0] - vapor, 1e-6, 0.9999)
    density = state(x, "liquid").mass_density() / (si.KILOGRAM / si.METER**3)
    neat = [ester.kinematic_viscosity(T) * ester.density(T) for ester in OIL.components]
    a, viscosities = 6.09e-3 * T - 1.371, np.array([PropsSI("V", "T", T, "Q", 0, "R290"), *neat])
    viscosity = (fractions(x) @ viscosities**a) ** (1 / a)
    gas = (PropsSI(what, "P", p, "T", T, "R290") for what in "DV")
    return x * masses[0] / (fractions(x) @ masses), density, viscosity, *gas


def critical_flux(w, rho_l, mu_l, rho_v, _mu_v, D=0.014, ocr=0.03) -> float:
    """Zero wall shear with Belt's friction factor, as one root in the film thickness."""
    R, share, g = D / 2, ocr / (1 - w), 9.80665

    def flow_and_residual(delta):
        a = R - delta
        ring = R * R - a * a
        shear = (rho_l - rho_v) * g * ring * a / (2 * R * R)
        G = (rho_l - rho_v) * g - 2 * shear / a
        film = 2 * (shear * a + a * a * G / 2) * (ring / 4 - a * a / 2 * math.log(R / a))
        film = math.pi * rho_l / mu_l * (film - G * ring * ring / 8)
        slip = film * (1 / share - 1) / (rho_v * math.pi * a * a) - film / (rho_l * math.pi * ring)
        drag = (3.413e-4 + 1.158 * delta / D) * rho_v * slip * abs(slip) / 2
        return film / share, drag - shear

    delta = brentq(lambda delta: flow_and_residual(delta)[1], 1e-3 * R, 0.9 * R)
    return flow_and_residual(delta)[0] / (math.pi * R * R)
