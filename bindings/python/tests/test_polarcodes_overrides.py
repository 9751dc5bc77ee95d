"""A subclass or a patch changes the drop-in's results as it changes the original's.

Run this file with py-polar-codes 1.2.2 installed to print the digests of ORIGINAL.
"""

import contextlib
import copy
import hashlib
import importlib
import math
import sys
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pytest

import polarcodes
from polarcodes import AWGN, Construct, Decode, Encode, PolarCode, Shorten, bit_reversed
from polarcodes.SCD import SCD


@pytest.fixture(autouse=True)
def legacy(monkeypatch, no_legacy):
    monkeypatch.setenv("POLARCODES_LEGACY", "1")


def owner_of(target):
    """Return the module or class of a name such as "SCD.SCD.decode", and the name's last part."""
    module, *classes, name = target.split(".")
    owner = importlib.import_module(f"polarcodes.{module}")
    return (getattr(owner, classes[0]) if classes else owner), name


def patched(target, change):
    """Replace a function f by change(f, ...)."""
    owner, name = owner_of(target)
    function = getattr(owner, name)
    return mock.patch.object(owner, name, lambda *arguments: change(function, *arguments))


def constructed(construction="bb", **options):
    code = PolarCode(32, 16, **options)
    code.construction_type = construction
    Construct(code, 1.0)
    return code


def received(code=None, encoder="polar_encode", Eb_No=-1.0):
    code = code or constructed()
    code.set_message(np.random.randint(2, size=code.K))
    Encode(code, encoder)
    AWGN(code, Eb_No)
    return code


# Scripts, each of which returns what a user would look at.


def sc():
    decoder = SCD(received())
    return decoder.decode(), decoder.L, decoder.B


def simulation():
    return constructed().run_simulation(0.0, 20, 20, 20)


def bb():
    code = constructed()
    return code.z, code.frozen, code.FERestimate


def ga():
    return [constructed("ga").z]


def shortening(algorithm="brs"):
    code = PolarCode(13, 6, ("shorten", algorithm, [], [], True))
    code.perm = [0, 1, 2, 3]
    Shorten(code, 1.0)
    return code.punct_set, code.frozen, code.z


def recursive():
    return [received(encoder="polar_encode_recursive").u]


def systematic():
    code = received(encoder="systematic_encode")
    Decode(code, "systematic_scd")
    return code.u, code.message_received, code.T


def sorting():
    return [polarcodes.sort_by_wt(np.array([7, 0, 1, 3]), 3)]


# Changes. Those for functions of numbers take only scalars, as the original allowed.


def scaled(function, *arguments):
    return 0.9 * math.fsum([function(*arguments)])


def drawing(function, *arguments):
    """Leave the result as it is, but change the noise of later frames."""
    np.random.random()
    return function(*arguments)


def min_sum(_, a, b):
    return math.copysign(min(abs(a), abs(b)), a * b)


def biased_llrs(function, self, position):
    function(self, position)
    self.L[position, -1] += 1


def forgetful_bits(function, self, position):
    function(self, position)
    self.B[:, 2] = 0


def own_matrix(function, self):
    function(self)
    self.myPC.T[31, 15] ^= 1


def partial_recursion(function, self, first, last):
    if last - first > 3:
        function(self, first, last)


def hard_decoder(function, code):
    decoder = function(code)
    decoder.L[:, 0] = np.sign(decoder.L[:, 0]) * np.linspace(1, 2, code.N)
    return decoder


CASES = {
    "SCD.SCD.update_llrs": (simulation, biased_llrs),
    "SCD.SCD.update_bits": (sc, forgetful_bits),
    "SCD.SCD.decode": (simulation, lambda f, self: 1 - f(self)),
    "SCD.upper_llr": (sc, min_sum),
    "SCD.lower_llr": (simulation, lambda f, a, b, bit: f(a, b, 0)),
    "SCD.hard_decision": (simulation, lambda f, llr: f(llr - 1)),
    "SCD.active_llr_level": (sc, lambda f, i, n: f(i, n) if i < 31 else 0),
    "SCD.active_bit_level": (sc, lambda f, i, n: min(f(i, n), n - 1)),
    "SCD.bit_reversed": (simulation, drawing),
    "decoder_utils.logdomain_sum": (sc, lambda _, a, b: max(a, b)),
    "Decode.SCD": (simulation, hard_decoder),
    "Decode.Decode.noisy_message": (simulation, lambda f, *given: f(*given)[::-1]),
    "Decode.Decode.systematic_decode": (systematic, lambda _, self, x: x),
    "Encode.Encode.polar_encode": (simulation, lambda *_: None),
    "Encode.Encode.polar_encode2": (recursive, partial_recursion),
    "Encode.Encode.systematic_init": (systematic, own_matrix),
    "Encode.inverse_set": (systematic, lambda f, frozen, N: f(frozen, N)[1:]),
    "PolarCode.arikan_gen": (systematic, lambda f, n: f(n).T),
    "PolarCode.AWGN": (simulation, lambda f, code, Eb_No: f(code, Eb_No + 3)),
    "AWGN.AWGN.LLR": (sc, lambda f, self, y: f(self, y) if abs(y) > 0.3 else y / 7),
    "AWGN.AWGN.get_likelihoods": (sc, lambda f, self, y: f(self, y)[::-1]),
    "AWGN.AWGN.modulation": (sc, lambda f, self, x: 2 * f(self, x)),
    "AWGN.AWGN.noise": (sc, lambda f, self, N: f(self, N) / 2),
    "Construct.Construct.general_pcc": (bb, lambda f, self, code, z0: f(self, code, 2 * float(z0))),
    "Construct.Construct.FER_estimate": (bb, scaled),
    "Construct.logdomain_sum": (bb, lambda f, a, b: f(a, b) - 0.001 * math.fabs(a)),
    "Construct.logdomain_diff": (shortening, lambda f, a, b: float(f(a, b)) - 0.1),
    "Construct.phi": (ga, scaled),
    "Construct.phi_inv": (ga, scaled),
    "Construct.logQ_Borjesson": (ga, scaled),
    "utils.phi": (ga, scaled),
    "utils.phi_residual": (ga, lambda f, x, value: f(x, 0.9 * value)),
    "utils.bisection": (ga, scaled),
    "utils.hamming_wt": (sorting, lambda f, x, n: -f(int(x), n)),
    "Shorten.Shorten.frozen_from_pattern": (shortening, lambda f, *given: f(*given)[::-1]),
    "Shorten.Shorten.wls_pattern": (shortening, lambda *_: np.array([15, 11, 7])),
    "Shorten.bit_reversed": (shortening, lambda _, i, n: int(i)),
    "Shorten.bit_perm": (lambda: shortening("perm"), lambda _, x, order, n: x),
}

ORIGINAL = {
    "SCD.SCD.update_llrs": "74eeb172",
    "SCD.SCD.update_bits": "ac7d2fac",
    "SCD.SCD.decode": "3a11bcec",
    "SCD.upper_llr": "e9363443",
    "SCD.lower_llr": "9d3896e9",
    "SCD.hard_decision": "deff0c3c",
    "SCD.active_llr_level": "1b0b48c4",
    "SCD.active_bit_level": "fa962455",
    "SCD.bit_reversed": "8a9f908b",
    "decoder_utils.logdomain_sum": "e9363443",
    "Decode.SCD": "6f480956",
    "Decode.Decode.noisy_message": "aefce7d0",
    "Decode.Decode.systematic_decode": "c54c5a6f",
    "Encode.Encode.polar_encode": "3b39d374",
    "Encode.Encode.polar_encode2": "d8bbc706",
    "Encode.Encode.systematic_init": "bc4f1624",
    "Encode.inverse_set": "b6a09df2",
    "PolarCode.arikan_gen": "2f80a730",
    "PolarCode.AWGN": "1bcbe90c",
    "AWGN.AWGN.LLR": "79afcf55",
    "AWGN.AWGN.get_likelihoods": "67ab23a8",
    "AWGN.AWGN.modulation": "d4eb27c4",
    "AWGN.AWGN.noise": "c85c060b",
    "Construct.Construct.general_pcc": "9ceca38f",
    "Construct.Construct.FER_estimate": "5420e1b2",
    "Construct.logdomain_sum": "33a1285c",
    "Construct.logdomain_diff": "caf2e567",
    "Construct.phi": "29ebb85a",
    "Construct.phi_inv": "17e942be",
    "Construct.logQ_Borjesson": "3c72b8fa",
    "utils.phi": "888cb87d",
    "utils.phi_residual": "c848f33b",
    "utils.bisection": "17e942be",
    "utils.hamming_wt": "937905b8",
    "Shorten.Shorten.frozen_from_pattern": "2ad10423",
    "Shorten.Shorten.wls_pattern": "c573e97e",
    "Shorten.bit_reversed": "11fd20ab",
    "Shorten.bit_perm": "11fd20ab",
}


def digest(script, context=None):
    np.random.seed(1)
    with context or contextlib.nullcontext():
        parts = script()
    rounded = [(np.round(np.asarray(part, float), 6) + 0).tolist() for part in parts]
    return hashlib.sha256(str(rounded).encode()).hexdigest()[:8]


@pytest.mark.parametrize("target", CASES)
def test_a_patch_has_the_originals_effect(target):
    script, change = CASES[target]
    before = digest(script)
    assert digest(script, patched(target, change)) == ORIGINAL[target] != before
    assert digest(script) == before


@pytest.mark.parametrize("name", ["F", "T"])
def test_a_matrix_changed_in_place_takes_effect(name):
    code = constructed()
    code.set_message(np.ones(16, int))
    Encode(code, "systematic_encode")
    before, matrix = code.u.copy(), getattr(code, name)
    Encode(code, "systematic_encode")
    assert (code.u == before).all()
    matrix[0, 31] ^= 1
    Encode(code, "systematic_encode")
    assert (code.u == code.F @ code.T @ code.x % 2).all()
    assert (code.u != before).any()


class OwnTables(SCD):
    """As public list decoders start: it does not call the base's constructor."""

    def __init__(self, myPC, dtype=np.float64):
        self.myPC = myPC
        self.L, self.B = np.full((2, myPC.N, myPC.n + 1), np.nan, dtype)
        self.L[:, 0] = myPC.likelihoods


class Counting(SCD):
    calls = 0

    def update_llrs(self, position):
        self.calls += 1
        super().update_llrs(position)


def test_an_override_is_called_for_every_input():
    code = received()
    decoder, plain = Counting(code), SCD(code)
    assert (decoder.decode() == plain.decode()).all()
    assert decoder.calls == 32
    plain.update_bits = mock.Mock(wraps=plain.update_bits)
    plain.decode()
    assert plain.update_bits.call_count == 32


@pytest.mark.parametrize("kind", [SCD, OwnTables])
def test_the_tables_are_those_of_the_steps(kind):
    np.random.seed(1)
    for certain in 0, 4, 32:
        code = received(Eb_No=2.0)
        code.likelihoods[:certain] = np.where(code.u[:certain], -np.inf, np.inf)
        decoder, stepped = kind(code), Counting(code)
        assert (decoder.decode() == stepped.decode()).all()
        np.testing.assert_array_equal([decoder.L, decoder.B], [stepped.L, stepped.B])


def test_tables_of_another_type_are_stepped_through():
    class Stepped(OwnTables, Counting):
        pass

    code = received()
    decoder, stepped = OwnTables(code, np.float16), Stepped(code, np.float16)
    assert (decoder.decode() == stepped.decode()).all()
    np.testing.assert_array_equal(decoder.L, stepped.L)


def test_a_list_decoder_made_of_copies():
    def list_decode(code, size):
        paths = [(0.0, OwnTables(code))]
        for position in (bit_reversed(i, code.n) for i in range(code.N)):
            forks = []
            for metric, path in paths:
                path.update_llrs(position)
                for bit in (0,) if position in code.frozen else (0, 1):
                    fork = copy.deepcopy(path, {id(code): code})
                    fork.B[position, -1] = bit
                    fork.update_bits(position)
                    cost = np.logaddexp(0, (2 * bit - 1) * path.L[position, -1])
                    forks.append((metric + cost, fork))
            paths = sorted(forks, key=lambda fork: fork[0])[:size]
        return paths[0][1].B[:, -1]

    np.random.seed(1)
    code = PolarCode(16, 4)
    Construct(code, 1.0)
    inputs = np.zeros((16, 16), int)
    inputs[:, code.frozen_lookup == 1] = np.arange(16)[:, None] >> np.arange(4) & 1
    for _ in range(5):
        received(code, Eb_No=-3.0)
        likeliest = inputs[np.argmin(inputs @ code.F.T % 2 @ code.likelihoods)]
        assert (list_decode(code, 16) == likeliest).all()


def test_the_fast_path_stays_while_nothing_is_replaced():
    class Renamed(SCD):
        def decode(self):
            return super().decode()

    code, entered = received(), set()
    sys.setprofile(lambda frame, *_: entered.add(frame.f_code.co_name))
    try:
        for decoder in SCD(code), Renamed(code), OwnTables(code):
            decoder.decode()
            assert not np.isnan(decoder.L).any()
        received(constructed("ga"), "systematic_encode")
        Decode(code, "systematic_scd")
    finally:
        sys.setprofile(None)
    assert "decide" in entered
    assert not entered & {"update_llrs", "get_likelihoods", "phi_inv", "arikan_gen", "_worse_log_z"}


@pytest.mark.parametrize("name", ["scd", "systematic_scd"])
def test_replaced_steps_still_check_the_crc_and_refuse_a_list(name):
    np.random.seed(1)
    encoder = "polar_encode" if name == "scd" else "systematic_encode"
    code, verdicts = constructed(crc="crc6"), set()
    for _ in range(20):
        expected = Decode(received(code, encoder, Eb_No=2.0), name).ok, list(code.message_received)
        with patched("Decode.SCD", lambda _, code: Counting(code)):
            assert (Decode(code, name).ok, list(code.message_received)) == expected
        verdicts.add(expected[0])
    assert verdicts == {False, True}
    code.list_size = 8
    with patched("SCD.upper_llr", min_sum), pytest.raises(ValueError, match="list_size of 8"):
        Decode(code)


def test_any_object_with_the_originals_fields_is_a_code():
    real = PolarCode(13, 6, ("shorten", "brs", [], [], False))
    public = {name: value for name, value in vars(real).items() if not name.startswith("_")}
    del public["crc"], public["list_size"]
    other = SimpleNamespace(**copy.deepcopy(public), F=real.F, T=None)
    other.get_lut, other.get_normalised_SNR = real.get_lut, real.get_normalised_SNR
    Shorten(other, 2.0)
    other.x[other.frozen_lookup == 1] = message = [1, 0, 1, 1, 0, 1]
    Encode(other, "systematic_encode")
    AWGN(other, 30.0)
    Decode(other, "systematic_scd")
    assert other.message_received.tolist() == message
    least = SimpleNamespace(N=16, n=4, frozen=list(other.frozen), likelihoods=other.likelihoods)
    assert (SCD(least).decode() == Decode(other).x_noisy).all()


def test_a_simulation_of_ones_own_needs_no_frozen_set(tmp_path):
    class Uncoded(PolarCode):
        def run_simulation(self, Eb_No, *limits):
            return 50, 80, 100

    code = Uncoded(8, 8)
    code.simulate(tmp_path / "own", [1])
    assert (code.simulated_fer, code.simulated_ber) == ([0.5], [0.1])


@pytest.mark.parametrize("module", ["SCD", "Construct", "Shorten", "Encode", "Decode", "PolarCode"])
def test_a_star_import_from_a_module_brings_the_helpers(module):
    names = {}
    exec(f"from polarcodes.{module} import *", names)
    assert {"np", "bit_reversed", "inverse_set", "logdomain_sum"} <= names.keys()


@pytest.mark.slow
def test_a_window_with_parts_of_ones_own(monkeypatch):
    import tkinter

    class Own(polarcodes.GUI):
        def create_window(self):
            window = tkinter.Tk()
            window.title("Mine")
            return window

        def make_inputs(self):
            form = super().make_inputs()
            self.my_widget_ptrs = self.my_widget_ptrs[:15]
            self.my_widget_ptrs[3] = tkinter.Text(form)
            self.my_widget_ptrs[3].insert("1.0", "1,2")
            return form

        def make_footer(self):
            return tkinter.Label(self.master, text="Mine")

    monkeypatch.setattr(tkinter.Tk, "mainloop", tkinter.Tk.update)
    gui = Own()
    gui.update_dict()
    assert (gui.master.title(), len(gui.master.pack_slaves())) == ("Mine", 3)
    assert (gui.dict["frozen_set"], gui.dict["list_size"]) == ([1, 2], 1)
    gui.master.destroy()


if __name__ == "__main__":
    for target, (script, change) in CASES.items():
        print(f'    "{target}": "{digest(script, patched(target, change))}",')
