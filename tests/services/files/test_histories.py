import io

import numpy as np

from services.files.histories import Table, pack_histories


def test_an_archive_has_the_bytes_that_numpy_writes():
    wide = np.random.default_rng(1).normal(size=(500, 6))
    tables = {"one": Table(["a"], wide[:, 0]), "strided": Table(["a", "b", "c"], wide.astype(np.float32)[:, ::2])}
    content = b"".join(pack_histories(0.01, tables))
    read, written = np.load(io.BytesIO(content)), io.BytesIO()
    np.savez(written, one=wide[:, :1].astype("<f4"), strided=wide[:, ::2].astype("<f4"), index=read["index"])
    assert content == written.getvalue()
