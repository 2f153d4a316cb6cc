import math
import random
import struct

import rfc8785

from services.foundations.canonical import canonical, sha256

# Pieces that would look like numbers, or like the end of a string, to a careless scanner.
PIECES = ['"', "\\", "\\\\", "1.0", "1e-7", "-0.0", "e", ",", ":", " ", "\n", "\x01", "\x7f", "/", "a", "B"]


def number(rng):
    match rng.randrange(4):
        case 0:
            return rng.randint(-(2**53) + 1, 2**53 - 1) // 10 ** rng.randrange(16)
        case 1:
            return float(f"{rng.randint(-999, 999)}e{rng.randint(-30, 30)}")
        case 2:
            return rng.uniform(-1, 1) * 10.0 ** rng.randint(-9, 23)
    (any_bits,) = struct.unpack("d", rng.randbytes(8))
    return any_bits if math.isfinite(any_bits) else -0.0


def text(rng, pieces):
    return "".join(rng.choices(pieces, k=rng.randrange(5)))


def value(rng, depth=0):
    match rng.randrange(6 if depth < 4 else 4):
        case 0 | 1:
            return number(rng)
        case 2:
            return text(rng, [*PIECES, "検定", "\u2028", "\U0001f332", "１"])
        case 3:
            return rng.choice([True, False, None])
        case 4:
            return [value(rng, depth + 1) for _ in range(rng.randrange(6))]
    return {text(rng, PIECES): value(rng, depth + 1) for _ in range(rng.randrange(6))}


def test_any_value_is_written_as_rfc8785_writes_it():
    rng = random.Random(8785)
    for _ in range(10_000):
        each = value(rng)
        assert canonical(each) == rfc8785.dumps(each)


def test_long_lists_and_texts_are_written_as_rfc8785_writes_them():
    rng = random.Random(8785)
    for odd in [1.5, -0.0, 1e-7, 1e21, 1e16, -10.0, 0.0, 2.0**53, -0.05] * 4:
        rows = [
            {text(rng, PIECES): text(rng, [*PIECES, "検定"]), "n": rng.randint(-99, 99) / 4, "pad": "x" * 40}
            for _ in range(rng.choice([99, 100, 101, 200, 350]))
        ]
        rows[rng.randrange(len(rows))] = odd
        for each in (rows, [odd, *rows, odd], {"z": odd, "rows": rows, 'a"': {"rows": rows}, "none": []}):
            assert canonical(each) == rfc8785.dumps(each)


def test_numbers_around_every_power_of_ten_are_written_as_rfc8785_writes_them():
    for exponent in range(-323, 309):
        power = float(f"1e{exponent}")
        numbers = [power, -power, math.nextafter(power, 0), math.nextafter(power, math.inf), 0.0, -0.0]
        assert canonical(numbers) == rfc8785.dumps(numbers)


def test_text_is_hashed_as_utf_8():
    assert sha256("abc") == "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # FIPS 180
    assert sha256("検定") == sha256("検定".encode())
