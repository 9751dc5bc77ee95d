"""The 5G chain."""

import pickle

import numpy as np
import pytest
from reference import ROOT, bits, clean, noisy_frames, read_lines, run_python

import polarfec as pf
from polarfec import nr

VECTORS = read_lines(ROOT / "codec/nr/testdata/nr-vectors.jsonl")
SIDELINK = read_lines(ROOT / "codec/nr/testdata/sidelink-vectors.jsonl")


def code_of(line):
    if line["channel"] == "dci":
        return nr.dci(a=line["A"], e=line["E"], rnti=line["rnti"])
    return nr.uci(line["A"], line["E"]) if line["channel"] == "uci" else nr.bch()


def size_of(line):
    return line["channel"], len(line["payload"]), len(line["coded"])


def check_vectors():
    shared = nr.Decoder(list_size=8, int8_certainty=True)
    for line in VECTORS:
        code, payload, coded = code_of(line), bits(line["payload"]), bits(line["coded"])
        assert (code.k, code.n, code.mother_length) == (line["A"], line["E"], line["N"])
        assert (code.encode(payload) == coded).all()
        certain = clean(coded, 127).astype(np.int8)
        for result in code.decoder().decode(clean(coded)), shared.decode(code, certain):
            assert result.ok
            assert (result.bits == payload).all()
    return len(VECTORS)


@pytest.mark.parametrize("kernel", pf.kernels())
def test_all_vectors_on_every_kernel(kernel):
    script = "import test_nr, polarfec; print(test_nr.check_vectors(), polarfec.kernel())"
    printed = run_python("-c", script, cwd=ROOT / "bindings/python/tests", POLARFEC_KERNEL=kernel)
    assert printed == f"400 {kernel}\n"


def test_the_rnti_can_be_an_argument():
    for line in (line for line in VECTORS if line["channel"] == "dci"):
        code, payload = nr.dci(line["A"], line["E"]), bits(line["payload"])
        assert (nr.encode(code, payload, line["rnti"]) == bits(line["coded"])).all()
        packed = nr.encode(code, np.packbits(payload), line["rnti"], packed=True)
        assert (packed == np.packbits(bits(line["coded"]))).all()


def test_a_size_stands_in_for_a_code():
    decoder = nr.Decoder(list_size=8)
    for line in VECTORS + SIDELINK:
        size, payload, coded = size_of(line), bits(line["payload"]), bits(line["coded"])
        rnti = line["rnti"] if line["channel"] == "dci" else None
        assert (nr.encode(size, payload, rnti) == coded).all()
        packed = nr.encode(size, [np.packbits(payload)] * 3, rnti, packed=True, threads=2)
        assert (packed == np.packbits(coded)).all()
        (blind,) = decoder.blind_decode([(size, clean(coded))], rnti)
        assert blind.ok
        assert (blind.bits == payload).all()
        if not rnti:
            assert (decoder.decode(size, clean(coded)).bits == payload).all()


def test_sidelink_codes():
    for line in SIDELINK:
        channel, a, e = size_of(line)
        code = nr.psbch(e) if channel == "psbch" else getattr(nr, channel)(a, e)
        code, payload = pickle.loads(pickle.dumps(code)), bits(line["payload"])
        assert (code.encode(payload) == bits(line["coded"])).all()
        if channel == "sci1":
            assert nr.sci1_crc(payload) == line["crc"]


def test_the_chain_gives_the_channels():
    payload = np.random.default_rng(1).integers(0, 2, 32)
    downlink = nr.chain(32, 864, "crc24c", input_interleaver=True)
    assert (downlink.encode(payload) == nr.bch().encode(payload)).all()
    uplink = nr.chain(32, 700, 0xE21, 10, input_interleaver=False, channel_interleaver=True)
    assert pf.Code.from_json(uplink.to_json()) == uplink
    assert uplink != nr.chain(32, 700, "crc11", 10, input_interleaver=True)
    assert (uplink.encode(payload) == nr.uci(32, 700).encode(payload)).all()
    assert nr.chain(32, 64, crc=None, input_interleaver=False).crc_width == 0


def test_the_chain_has_no_default_on_which_libraries_differ():
    with pytest.raises(TypeError, match="crc"):
        nr.chain(30, 124, input_interleaver=True)
    with pytest.raises(TypeError, match="input_interleaver"):
        nr.chain(30, 124, "crc24c")


def test_scrambling():
    for line in read_lines(ROOT / "codec/nr/testdata/gold-vectors.jsonl"):
        c_init, offset, sequence = line["c_init"], line["offset"], bits(line["coded"])
        assert (nr.gold(c_init, line["e"], offset) == sequence).all()
        llr = np.full((2, line["e"]), -128, np.int8)
        assert (nr.descramble(llr, c_init, offset) == np.where(sequence, 127, -128)).all()
        assert (llr == -128).all()
        assert nr.descramble(llr, c_init, offset, in_place=True) is llr
        assert (llr == np.where(sequence, 127, -128)).all()
    with pytest.raises(TypeError, match="in_place"):
        nr.descramble(np.ones(8)[::2], 1, in_place=True)


@pytest.mark.parametrize("first", range(576, 584))
def test_bursts_combine(first):
    mib, decoder = [0, 1, 0, 0, 1, 0, 0] + [1] * 17, nr.Decoder(8)
    sent = [nr.Broadcast(mib, first + 2 * i, half_frame=1, ssb_index=16) for i in range(4)]
    llr = clean(nr.encode(("bch", 32, 864), [nr.pack_bch(b, 726, 20) for b in sent]))
    for count in range(1, 5):
        assert decoder.decode_bch(llr[:count], cell_id=726, lmax=20) == sent[count - 1]
    llr[3] = 0  # missed, so it follows from the others if any is of its period
    assert decoder.decode_bch(llr, 726, 20) == (sent[3] if sent[3].sfn & 6 else None)


def test_bursts_40_ms_apart_and_an_offset_give_no_wrong_broadcast():
    mib, decoder = [0, 1, 0, 0, 1, 0, 0] + [0] * 17, nr.Decoder(8)
    sent = [nr.Broadcast(mib, sfn) for sfn in (580, 584)]
    llr = clean(nr.bch().encode([nr.pack_bch(b, 726, 4) for b in sent])) * [[1.1], [1.0]]
    assert decoder.decode_bch(llr, 726, 4) == sent[1]
    assert decoder.decode_bch(np.random.default_rng(1).normal(0.5, 1, 864), 726, 4) is None


def test_bch_payloads():
    lines = [line for line in VECTORS if "outer" in line]
    assert lines
    for line in lines:
        outer = line["outer"]
        cell = outer["cell_id"], outer["lmax"]
        sent = nr.Broadcast(
            bits(outer["mib"]), outer["sfn"], outer["hrf"], outer["ssb_index"], outer["kssb_msb"]
        )
        assert (nr.pack_bch(sent, *cell) == bits(line["payload"])).all()
        kssb_msb = sent.kssb_msb if outer["lmax"] < 64 else 0
        received = nr.Broadcast(sent.mib, sent.sfn, sent.half_frame, sent.ssb_index & ~7, kssb_msb)
        assert nr.unpack_bch(bits(line["payload"]), *cell) == received


@pytest.fixture
def slot():
    """Noise at three aggregation levels, with a DCI for RNTI 7 and one for 9 in it."""
    random = np.random.default_rng(1)
    codes = nr.dci(40, 108, rnti=7), nr.dci(52, 216), nr.dci(40, 864)
    llrs = [random.normal(size=(6, code.n)).astype(np.float32) for code in codes]
    llrs[0][2] += clean(nr.encode(codes[0], [1] * 40, 7), 3)
    llrs[1][5] += clean(nr.encode(codes[1], [1] * 52, 9), 3)
    return list(zip(codes, llrs, strict=True))


@pytest.mark.parametrize(
    ("rntis", "expected"),
    [
        (None, [(0, 2, 7)]),
        (9, [(1, 5, 9)]),
        ([8], []),
        *((both, [(0, 2, 7), (1, 5, 9)]) for both in ({7, 8, 9}, "any", [9, "any"], {8, "any"})),
    ],
)
def test_blind_decoding(slot, rntis, expected):
    results = pickle.loads(pickle.dumps(nr.Decoder(8))).blind_decode(slot, rntis)
    matches = [(i, j, r.syndrome[j]) for i, r in enumerate(results) for j in np.flatnonzero(r.ok)]
    assert matches == expected
    assert all(results[i].bits[j].all() for i, j, _ in matches)


def test_a_sniffer_tells_signal_from_noise():
    code, decoder = nr.dci(40, 432, rnti=0xBEEF), nr.Decoder(8)
    _, signal = noisy_frames(code, 50, ebn0=6)
    noise = np.random.default_rng(2).normal(size=(1000, 432))
    frames = signal, noise, np.zeros(432), noise[:0]
    heard, false, silence, none = decoder.blind_decode([(code, llr) for llr in frames], "any")
    assert heard.ok.all()
    assert (heard.syndrome == 0xBEEF).all()
    assert not false.ok.any()  # though 3 % pass the 8 bits of CRC that are left
    assert (false.syndrome > 0xFFFF).all()
    assert not silence.ok
    assert silence.syndrome > 0xFFFF
    assert none.ok.shape == (0,)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: nr.dci(141, 432), "1 to 140"),
        (lambda: nr.dci(40, 63), "64 to 8192"),
        (lambda: nr.dci(40, 108, rnti=0x10000), "65535"),
        (lambda: nr.uci(11, 64), "12 to 1706"),
        (lambda: nr.encode(nr.bch(), [0] * 32, 1), "not a DCI"),
        (lambda: nr.Decoder().decode(pf.Code(4096, 8), np.ones(4096)), "too large"),
        (lambda: nr.Decoder().blind_decode([(nr.bch(), np.ones(864))], 1), "^candidate 0: an RNTI"),
        (lambda: nr.Decoder().blind_decode([], []), "empty"),
        (lambda: nr.Decoder().blind_decode([], [65536]), "65536"),
        (lambda: nr.unpack_bch([0] * 31, 1, 4), "32 bits"),
        (lambda: nr.unpack_bch([0] * 32, 1008, 4), "1008"),
        (lambda: nr.psbch(1784), "1782 or 1386"),
        (lambda: nr.sci2(35, 4097), "59 to 4096"),
        (lambda: nr.sci1_crc([0] * 11), "12 to 140"),
        (lambda: nr.chain(141, 512, "crc24c", input_interleaver=True), "1 to 140"),
        (lambda: nr.chain(30, 512, "crc24c", 512, input_interleaver=True), "9 or 10"),
        (lambda: nr.chain(30, 124, 24, input_interleaver=True), "crc24c"),
        (lambda: nr.gold(2**31, 1), "c_init"),
        (lambda: nr.descramble([], 1, offset=2**24), "16777215"),
        (lambda: nr.encode(("uci", 2**30, 64), []), "12 to 1706"),
        (lambda: nr.encode(("uci", 12, 64), [0] * 12, 1), "not a DCI"),
        (lambda: nr.Decoder().decode(("pdsch", 12, 64), []), "choose dci, uci"),
        (lambda: nr.Decoder().blind_decode([(("dci", 85, 108), [])]), "^candidate 0: .*109 to"),
        (lambda: nr.Decoder().decode_bch(np.ones((5, 864)), 1, 4), "1 to 4 bursts"),
        (lambda: nr.Decoder().decode_bch(np.ones(864), 1, 5), "lmax must be"),
        (lambda: nr.Decoder().decode_bch(np.full(864, np.nan), 1, 4), "frame 0, index 0"),
        (lambda: nr.Broadcast([2] * 24, 0), "mib holds 2"),
    ],
)
def test_errors_state_the_valid_range(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_bad_candidate_is_named(slot):
    slot[2][1][4, 100] = np.nan
    with pytest.raises(ValueError, match=r"^candidate 2: frame 4, index 100"):
        nr.Decoder().blind_decode(slot)


def test_a_candidate_with_no_rntis_may_be_any_code():
    code = nr.uci(40, 216)
    (result,) = nr.Decoder().blind_decode([(code, 1 - 2.0 * code.encode([1] * 40))])
    assert (result.ok, result.bits.tolist()) == (True, [1] * 40)
    with pytest.raises(ValueError, match=r"^candidate 1: the code \(n = 4096"):
        nr.Decoder().blind_decode([(code, np.ones(216)), (pf.Code(4096, 8), np.ones((3, 4096)))])
